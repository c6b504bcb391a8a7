const ASCII = /^[\n -~]*$/;

/** Removes differences of case and of Unicode form, the same way whatever the database. */
export function fold(text: string): string {
  if (ASCII.test(text)) return text.toLowerCase();
  // Upper case first, so that ß meets SS. Lower case spells a final sigma apart, so undo that.
  return text.normalize("NFKC").toUpperCase().toLowerCase().replaceAll("ς", "σ").normalize("NFC");
}

const LOCAL_PART = /^[^\p{C}\p{Z}@"(),:;<>[\\\].]+(\.[^\p{C}\p{Z}@"(),:;<>[\\\].]+)*$/u;
const DOMAIN = /^[\p{L}\p{M}\p{N}-]+(\.[\p{L}\p{M}\p{N}-]+)*$/u;

/** The usual address, which is its own key. IDNA would change `xn--`, and a last label of digits. */
const PLAIN_ADDRESS = /^[a-z\d_+-]+(\.[a-z\d_+-]+)*@(?!.*xn--)([a-z\d-]+\.)+[a-z]+$/;

/** The spelling of an address that is stored and shown. */
export function normalizeEmail(email: string): string {
  return email.trim().toLowerCase().normalize("NFC");
}

/** The one form that all spellings of an address share, or undefined if it is no address. */
export function emailKey(email: string): string | undefined {
  if (PLAIN_ADDRESS.test(email)) return email;
  const [local = "", domain = "", ...rest] = normalizeEmail(email).split("@");
  if (rest.length > 0 || !LOCAL_PART.test(local) || !DOMAIN.test(domain)) return undefined;
  // The URL parser applies IDNA, so bücher.example and xn--bcher-kva.example meet.
  const url = `http://${domain}`;
  return URL.canParse(url) ? `${local}@${new URL(url).hostname}` : undefined;
}

/** What an account is looked up by, given its username or its address. */
export function accountKey(name: string): string {
  return (name.includes("@") && emailKey(name)) || fold(name.trim());
}

interface Person {
  name?: string | null;
  email?: string | null;
  username: string;
}

/** What people are shown as. A username comes last, since it is random when none was given. */
export function nameOf({ name, email, username }: Person): string {
  return name || email || username;
}

/** Whether the server made it up, for an account that was given none. */
export function isGeneratedUsername(username: string): boolean {
  return /^user-[\da-f]{16}$/.test(username);
}
