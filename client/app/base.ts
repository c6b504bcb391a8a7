/** The path that Gatehouse is served under, such as "/auth", or "" at the root. The server sets it. */
export const BASE_PATH: string = new URL(document.baseURI).pathname.replace(/\/+$/, "");

/** Gatehouse's URL, with no slash at the end. */
export const BASE_URL: string = location.origin + BASE_PATH;
