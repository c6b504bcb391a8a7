import { createElement, lazy, type ReactNode } from "react";
import { Route, Routes } from "react-router";
// Not lazy: signing out must work offline, and it leads here. Apart, it would be a dozen small files.
import SignIn from "../features/auth/sign-in-page.tsx";
import { useInterlude } from "../gate/interlude.tsx";
import type { ModulePage } from "../plugs/module.ts";
import { componentOf, useModulePages } from "../plugs/use-modules.ts";
import { NotFound } from "../ui/states.tsx";
import { AdminOnly, CustomersHome, SignedIn, SignedOut } from "./guards.tsx";
import { PATHS } from "./paths.ts";
import { useFeatures } from "./use-features.ts";

const Shell = lazy(() => import("./shell.tsx"));
const SignUp = lazy(() => import("../features/auth/sign-up-page.tsx"));
const Setup = lazy(() => import("../features/auth/setup-page.tsx"));
const ForgotPassword = lazy(() => import("../features/auth/forgot-password-page.tsx"));
const ResetPassword = lazy(() => import("../features/auth/reset-password-page.tsx"));
const VerifyEmail = lazy(() => import("../features/auth/verify-email-page.tsx"));
const AcceptInvitation = lazy(() => import("../features/auth/accept-invitation-page.tsx"));
const Home = lazy(() => import("../features/home/home-page.tsx"));
const Account = lazy(() => import("../features/account/account-page.tsx"));
const Overview = lazy(() => import("../features/admin/overview/overview-page.tsx"));
const Users = lazy(() => import("../features/admin/users-page.tsx"));
const User = lazy(() => import("../features/admin/user/user-page.tsx"));
const Invitations = lazy(() => import("../features/admin/invitations-page.tsx"));
const Audit = lazy(() => import("../features/admin/audit-page.tsx"));
const Mail = lazy(() => import("../features/admin/mail-page.tsx"));
const Keys = lazy(() => import("../features/admin/keys-page.tsx"));

export function AppRoutes(): ReactNode {
  const { card } = useInterlude();
  const features = useFeatures();
  const featureRoutes = (arePublic: boolean): ReactNode =>
    features
      .filter(({ isPublic = false }) => isPublic === arePublic)
      .map(({ path, Page }) => <Route key={path} path={`${path}/*`} element={<Page />} />);
  const modulePages = useModulePages();
  const moduleRoutes = (wanted: ModulePage["kind"]): ReactNode =>
    modulePages
      .filter(({ kind }) => kind === wanted)
      .map(({ path, load }) => (
        <Route key={path} path={path} element={createElement(componentOf(load))} />
      ));

  if (card) return card;
  return (
    <Routes>
      <Route element={<SignedOut />}>
        <Route path={PATHS.signIn} element={<SignIn />} />
        <Route path={PATHS.signUp} element={<SignUp />} />
      </Route>
      <Route path={PATHS.setup} element={<Setup />} />
      <Route path={PATHS.forgotPassword} element={<ForgotPassword />} />
      <Route path={PATHS.resetPassword} element={<ResetPassword />} />
      <Route path={PATHS.verifyEmail} element={<VerifyEmail />} />
      <Route path={PATHS.acceptInvitation} element={<AcceptInvitation />} />
      {moduleRoutes("open")}

      <Route element={<SignedIn />}>
        {moduleRoutes("bare")}
        <Route
          element={
            <CustomersHome>
              <Shell />
            </CustomersHome>
          }
        >
          <Route path={PATHS.home} element={<Home />} />
          <Route path={PATHS.account} element={<Account />} />
          {moduleRoutes("customer")}
          {featureRoutes(false)}
          <Route element={<AdminOnly />}>
            <Route path={PATHS.overview} element={<Overview />} />
            <Route path={PATHS.users} element={<Users />} />
            <Route path={PATHS.user} element={<User />} />
            <Route path={PATHS.invitations} element={<Invitations />} />
            <Route path={PATHS.audit} element={<Audit />} />
            <Route path={PATHS.mail} element={<Mail />} />
            <Route path={PATHS.keys} element={<Keys />} />
            {moduleRoutes("admin")}
          </Route>
        </Route>
      </Route>

      <Route element={<Shell />}>
        {featureRoutes(true)}
        <Route path="*" element={<NotFound />} />
      </Route>
    </Routes>
  );
}
