/**
 * A ref for a region that takes the focus when the element that had it is removed, as a deleted row
 * is. A screen reader would otherwise start again from the top of the page.
 */
export function catchLostFocus(region: HTMLElement): () => void {
  let focused: Node | undefined;
  const note = ({ target }: FocusEvent): void => {
    focused = target as Node;
  };
  const observer = new MutationObserver(() => {
    const wasRemoved = focused?.isConnected === false && document.activeElement === document.body;
    if (wasRemoved) region.focus({ preventScroll: true });
  });

  document.addEventListener("focusin", note);
  observer.observe(region, { childList: true, subtree: true });
  return () => {
    document.removeEventListener("focusin", note);
    observer.disconnect();
  };
}
