/** Hands the browser a text to save, as if it had been downloaded. */
export function saveFile(name: string, type: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: `${type};charset=utf-8` }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  // Safari reads the file only after its user has agreed to the download.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
