// `history.state` starts with the id of the open document. Chromium drops it if the address changes while a reload is
// under way, as it does just after typing. The page would then show the link's older text, not the stored one.

const KEY = "gia-workbench.reloading";

/** Call before the page reads its address. */
export function keepDocumentAcrossReload(): void {
  try {
    const [entry] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
    const id = sessionStorage.getItem(KEY);
    if (id && entry?.type === "reload" && window === top) history.replaceState(id, "");
    sessionStorage.removeItem(KEY);
    addEventListener("pagehide", () => {
      if (typeof history.state === "string") sessionStorage.setItem(KEY, history.state);
      else sessionStorage.removeItem(KEY);
    });
  } catch {
    // Where storage is denied, there is no stored document to return to.
  }
}
