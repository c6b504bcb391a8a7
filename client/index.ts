// All that the pages of a module or a feature may import from Gatehouse's client.

export { BASE_PATH, BASE_URL } from "./app/base.ts";
export { AdminOnly, GoBack, SignedIn } from "./app/guards.tsx";
export { PATHS, returningTo } from "./app/paths.ts";
export type { FeaturePage } from "./app/use-features.ts";
export { type Journey, useWayBack } from "./app/use-way-back.ts";
export { RolePicker } from "./features/admin/role-picker.tsx";
export { UserLink } from "./features/admin/user-link.tsx";
export { BackToSignIn } from "./features/auth/link-cards.tsx";
export { type NewAccount, NewAccountForm } from "./features/auth/new-account-form.tsx";
export { useConfirmed } from "./gate/confirmation.tsx";
export type { SignInFlow } from "./gate/sign-in-flow.ts";
export { useSignInFlow } from "./gate/use-sign-in-flow.tsx";
export { formatTime } from "./language/formats.ts";
export { type ModuleTexts, textsFor } from "./language/module-texts.ts";
export type {
  ClientModule,
  ConfirmationProps,
  FactorProps,
  InvitationProps,
  SectionProps,
  SignInOptionProps,
} from "./plugs/module.ts";
export { useModuleFacts } from "./plugs/use-modules.ts";
export { GatehouseError } from "./sdk/index.ts";
export { Cancelled, type Failure, failureOf } from "./session/failure.ts";
export { InOrganization, useOrganizations } from "./session/organization.tsx";
export { type CurrentSession, useSession } from "./session/provider.tsx";
export type { Inputs, InputsOf, OutputsOf } from "./session/router-types.ts";
export { type ModuleTrpc, trpc, trpcFor, trpcForModule } from "./session/trpc.ts";
export { ActionButton } from "./ui/action-button.tsx";
export { Badges } from "./ui/badges.tsx";
export { CodeField } from "./ui/code-field.tsx";
export { CopyButton } from "./ui/copy.tsx";
export { type Column, DataTable } from "./ui/data-table.tsx";
export { ConfirmButton, DeleteButton, DialogButton, DialogForm } from "./ui/dialog-button.tsx";
export { edited } from "./ui/edited.ts";
export { Facts } from "./ui/facts.tsx";
export { Form } from "./ui/form.tsx";
export { FormDrawer, SideDrawer } from "./ui/form-drawer.tsx";
export { LinkButton } from "./ui/link-button.tsx";
export { Filter, ListView, Pager } from "./ui/list-view.tsx";
export { NarrowCard } from "./ui/narrow-card.tsx";
export { Notice } from "./ui/notice.tsx";
export { Page, Section } from "./ui/page.tsx";
export { readNumber } from "./ui/read-number.ts";
export {
  FlagField,
  labelOf,
  NumberField,
  Picker,
  StringField,
  TextField,
  TimeField,
} from "./ui/record-fields.tsx";
export { sendEntry } from "./ui/send-entry.ts";
export { Splash } from "./ui/splash.tsx";
export { Empty, Forbidden, Loaded, Loading, NotFound } from "./ui/states.tsx";
export { TextLink } from "./ui/text-link.tsx";
export { Time } from "./ui/time.tsx";
export { useDrawer } from "./ui/use-drawer.ts";
export { useList } from "./ui/use-list.ts";
export { splitWords, WordsField } from "./ui/words-field.tsx";
