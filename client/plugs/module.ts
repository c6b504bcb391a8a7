import type { ComponentType, ReactNode } from "react";
import type { User } from "../../shared/users.ts";
import type { SignInFlow } from "../gate/sign-in-flow.ts";

/** Such as `() => import("./section.tsx")`. Every page would carry a part that did not load lazily. */
export type Part<Props = object> = () => Promise<{ default: ComponentType<Props> }>;

/** What a built-in module adds to the pages, for as long as the server has it switched on. */
export interface ClientModule {
  /** Its key in `site.modules`. */
  name: string;
  pages?: ModulePage[];
  slots?: { [Name in keyof SlotProps]?: Part<SlotProps[Name]> };
  /** The second factor that its `secondStep` and `enrolment` slots are for, such as `passkey`. */
  factor?: string;
  /** Added to the `autocomplete` of the sign-in page's name field, such as `webauthn`. */
  autocomplete?: string;
  /** How the console words its events. */
  auditEvents?(): Promise<Record<string, string>>;
}

export interface ModulePage {
  /**
   * `customer` and `admin` pages are in the shell. `bare` and `open` ones draw their own frame, and
   * only `open` ones are shown to visitors who are signed out.
   */
  kind: "customer" | "admin" | "bare" | "open";
  /** A route, such as `/organizations/:id`. */
  path: string;
  load: Part;
  /** In English. A page without one is not in the navigation. */
  label?: string;
  /** The label's key in the catalogues. */
  labelKey?: string;
  /** Keeps it out of the navigation of those who have no use for it. */
  isListed?(user: User, facts: Record<string, unknown>): boolean;
}

export interface SlotProps {
  /** Under the password form, or alone where passwords are off. */
  signIn: SignInOptionProps;
  signUp: SignInOptionProps;
  secondStep: FactorProps;
  enrolment: FactorProps;
  confirmation: ConfirmationProps;
  invitation: InvitationProps;
  account: SectionProps;
  adminUser: SectionProps;
  header: object;
  overview: object;
}

export interface SignInOptionProps extends Pick<SignInFlow, "attempt" | "show"> {
  /** What the name field holds, or else the URL's `login_hint`. It may be empty. */
  name: string;
}

export interface FactorProps extends Pick<SignInFlow, "attempt" | "show"> {
  mfaToken: string;
}

export interface ConfirmationProps {
  /** The kinds of way in that this account can use, such as `passkey`. */
  ways: string[];
  onConfirmed(confirmation: string): void;
}

/** For a link to `/accept-invitation` whose token the core does not know. */
export interface InvitationProps {
  token: string;
  /** What to show if the module does not know it either. */
  otherwise: ReactNode;
}

export interface SectionProps {
  /** Whose page it is. */
  user: User;
}
