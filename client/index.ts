// The package's `gatehouse/ui`: all that a feature's pages may import from Gatehouse's client.
export { AdminOnly, SignedIn } from "./app/guards.tsx";
export { type AppOptions, mountApp } from "./app/mount.tsx";
export { PATHS, returningTo } from "./app/paths.ts";
export type { FeaturePage } from "./app/use-features.ts";
export { type Failure, failureOf } from "./session/failure.ts";
export { type CurrentSession, useSession } from "./session/provider.tsx";
export type { Inputs, InputsOf } from "./session/router-types.ts";
export { trpc, trpcFor } from "./session/trpc.ts";
export { Badges } from "./ui/badges.tsx";
export { CopyButton } from "./ui/copy.tsx";
export { type Column, DataTable } from "./ui/data-table.tsx";
export { ConfirmButton, DeleteButton, DialogButton, DialogForm } from "./ui/dialog-button.tsx";
export { edited } from "./ui/edited.ts";
export { Facts } from "./ui/facts.tsx";
export { Form } from "./ui/form.tsx";
export { FormDrawer, SideDrawer } from "./ui/form-drawer.tsx";
export { Filter, ListView, Pager } from "./ui/list-view.tsx";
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
export { Empty, Forbidden, Loaded, Loading, NotFound } from "./ui/states.tsx";
export { TextLink } from "./ui/text-link.tsx";
export { Time } from "./ui/time.tsx";
export { useDrawer } from "./ui/use-drawer.ts";
export { useList } from "./ui/use-list.ts";
export { splitWords, WordsField } from "./ui/words-field.tsx";
