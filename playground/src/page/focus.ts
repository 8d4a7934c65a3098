// Keeps the keyboard's place when the control that has the focus is hidden, disabled or removed.
// In index.html, `data-heirs` on the control or around it lists selectors for where the focus goes.

function isUsable(element: Element): boolean {
  return element.isConnected && !element.matches(":disabled") && !element.closest("[hidden]");
}

/** The nearest come first. */
function heirsOf(element: Element): string[] {
  const heirs = [];
  for (let around: Element | null = element; around; around = around.parentElement) {
    heirs.push(...(around.getAttribute("data-heirs")?.split(",") ?? []));
  }
  return heirs;
}

export function keepFocus(): void {
  // The heirs are noted beforehand, since a control that has been removed has nothing around it.
  let holder: { element: Element; heirs: string[] } | undefined;
  const note = () => {
    const element = document.activeElement;
    holder = element ? { element, heirs: heirsOf(element) } : undefined;
  };
  document.addEventListener("focusin", note);
  document.addEventListener("click", note, { capture: true });
  new MutationObserver(() => {
    if (!holder || isUsable(holder.element)) return;
    const candidates = holder.heirs.flatMap((selector) => [...document.querySelectorAll<HTMLElement>(selector)]);
    candidates.find(isUsable)?.focus({ preventScroll: true });
  }).observe(document.body, { subtree: true, childList: true, attributeFilter: ["hidden", "disabled"] });
}
