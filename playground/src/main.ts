// The playground's page: which program is open, and what the controls around it do.
import { builtIn, fillMenu } from "./page/catalogue";
import { byId, notify } from "./page/dom";
import { Editor, type Past } from "./page/editor";
import { keepFocus } from "./page/focus";
import { fromFragment, toFragment } from "./page/link";
import { Results } from "./page/results";
import { PAGES, showTour } from "./page/tour";
import { Drafts, isDraft, recall, remember, sameWork, type Work } from "./page/work";
import type { Language } from "./protocol";

const NO_TOUR = -1;

/** A dialog stops the page, which learns only afterwards what other tabs have stored meanwhile. */
function afterDialog(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, 50));
}

class Playground {
  private readonly drafts = new Drafts();
  private readonly editor = new Editor(byId("editor"), () => this.change({ source: this.editor.source }));
  private readonly results = new Results(this.editor);
  private readonly menu = byId<HTMLSelectElement>("menu");
  private readonly language = byId<HTMLSelectElement>("language");
  private readonly input = byId<HTMLTextAreaElement>("input");
  private readonly fifo = byId<HTMLInputElement>("fifo");
  private work: Work = { name: "untitled", language: "tyco", source: "", input: "", fifo: false };
  /** The open program's entry in the menu. */
  private key = "";
  private tourPage = NO_TOUR;
  /** What can be undone in each draft that this tab has left. */
  private readonly pasts = new Map<string, Past>();
  /** The program that each page of the tour showed last. */
  private readonly tourKeys = new Map<number, string>();

  start(): void {
    this.connectProgram();
    this.connectTour();
    this.connectWindow();
    const { key, page } = recall() ?? { key: this.drafts.all()[0]?.key ?? "", page: NO_TOUR };
    const link = location.hash;
    if (!this.choose(key, page)) this.turnTo(0);
    if (link) void this.openLink(link);
  }

  private connectProgram(): void {
    byId("run").onclick = () => this.results.run(this.work);
    byId("explore").onclick = () => this.results.explore(this.work);
    byId("simulate").onclick = () => this.results.simulate(this.work);
    byId("share").onclick = () => void this.share();
    byId("rename").onclick = () => void this.rename();
    byId("delete").onclick = () => void this.delete();
    byId("notice-close").onclick = () => (byId("notice").hidden = true);
    this.menu.onchange = () => this.choose(this.menu.value, PAGES.findIndex(({ key }) => key === this.menu.value));
    this.input.oninput = () => this.change({ input: this.input.value });
    this.fifo.onchange = () => this.change({ fifo: this.fifo.checked });
    this.language.onchange = () => {
      this.change({ language: this.language.value as Language });
      this.editor.open(this.work, this.editor.past);
    };
  }

  private connectTour(): void {
    byId("tour-start").onclick = () => this.turnTo(0);
    byId("tour-back").onclick = () => this.turnTo(this.tourPage - 1);
    byId("tour-next").onclick = () => this.turnTo(this.tourPage + 1);
    byId("tour-version").onclick = () => this.choose(this.otherVersion() ?? "", this.tourPage);
    byId("tour-close").onclick = () => this.settle(this.key, NO_TOUR);
  }

  private connectWindow(): void {
    window.addEventListener("hashchange", () => location.hash && void this.openLink(location.hash));
    window.addEventListener("storage", () => this.follow());
    // A page that comes back from the browser's history has missed the events of its time there.
    window.addEventListener("pageshow", (event) => event.persisted && this.follow());
    window.addEventListener("beforeunload", (event) => this.drafts.unsaved.size && event.preventDefault());
    window.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      event.stopPropagation();
      byId(event.shiftKey ? "explore" : "run").click();
    }, { capture: true });
  }

  private turnTo(page: number): void {
    const keys = [this.tourKeys.get(page), this.tourDraft(page), PAGES[page]?.key];
    keys.some((key) => key && this.choose(key, page));
  }

  /** The key of the latest draft that was made from a page's program. */
  private tourDraft(page: number): string | undefined {
    const original = builtIn(PAGES[page]?.key ?? "");
    return original && this.drafts.all().find(({ work }) => work.name === original.name)?.key;
  }

  private otherVersion(): string | undefined {
    const original = PAGES[this.tourPage]?.key;
    return this.key === original ? this.tourDraft(this.tourPage) : original;
  }

  private choose(key: string, page: number): boolean {
    const work = this.drafts.get(key)?.work ?? builtIn(key);
    if (work) this.open(work, key, page);
    return !!work;
  }

  private show(work: Work, past?: Past): void {
    this.work = work;
    this.editor.open(work, past);
    this.language.value = work.language;
    this.input.value = work.input;
    this.fifo.checked = work.fifo;
  }

  private open(work: Work, key: string, page: number): void {
    if (this.drafts.get(this.key)) this.pasts.set(this.key, this.editor.past);
    this.show(work, this.pasts.get(key));
    byId<HTMLDetailsElement>("input-box").open = !!work.input;
    byId("notice").hidden = true;
    byId("problems").textContent = "";
    this.results.clear();
    this.settle(key, page);
  }

  /** Makes the menu, the tour and the address agree with what is open. */
  private settle(key: string, page: number): void {
    this.key = key;
    this.tourPage = page;
    if (page !== NO_TOUR) this.tourKeys.set(page, key);
    fillMenu(this.drafts.all(), key);
    showTour(page, this.otherVersion());
    if (key === "link") return;
    remember(key, page);
    if (location.hash) history.replaceState(null, "", location.pathname + location.search);
  }

  /** Only what is typed makes a draft. A setting is saved if there is a draft already. */
  private change(part: Partial<Work>): void {
    const before = this.work;
    this.work = { ...before, ...part };
    this.results.changed(this.work);
    if (!("source" in part || "input" in part || this.drafts.get(this.key))) return;
    const key = this.drafts.save(this.key, before, this.work);
    if (key === this.key) fillMenu(this.drafts.all(), key);
    else this.settle(key, this.tourPage);
    if (this.drafts.unsaved.has(key)) notify("The browser will not store your work. Share makes a link that holds it.");
  }

  /** Takes over what another tab has done. If it has deleted the open draft, the text stays here. */
  private follow(): void {
    const draft = this.drafts.get(this.key);
    if (draft && !sameWork(draft.work, this.work)) {
      this.show(draft.work, this.editor.past);
      this.results.changed(this.work);
    }
    const deleted = !draft && isDraft(this.key);
    if (deleted) notify("This program was deleted in another tab. If you edit it here, it is saved again.");
    this.settle(deleted ? "deleted" : this.key, this.tourPage);
  }

  private async rename(): Promise<void> {
    const { key } = this;
    const title = prompt("A name for this program:", this.drafts.get(key)?.title);
    await afterDialog();
    const draft = this.drafts.get(key);
    if (draft && title !== null) this.drafts.put({ ...draft, title: title.trim().slice(0, 60) });
    this.follow();
  }

  private async delete(): Promise<void> {
    const { key, work } = this;
    if (!confirm("Delete this program of yours? This cannot be undone.")) return;
    await afterDialog();
    if (!sameWork(this.drafts.get(key)?.work ?? work, work)) {
      this.follow();
      return notify("This program has been changed in another tab, so it was not deleted. This is the newer version.");
    }
    this.drafts.delete(key);
    this.pasts.delete(key);
    this.choose(this.drafts.all()[0]?.key ?? "new/untitled", NO_TOUR);
  }

  private async openLink(fragment: string): Promise<void> {
    const shared = await fromFragment(fragment);
    if (typeof shared === "string") return notify(shared);
    history.replaceState(null, "", fragment);
    this.open(shared.work, "link", NO_TOUR);
    if (shared.moment) this.results.open(shared.work, shared.moment);
  }

  private async share(): Promise<void> {
    const { moment } = this.results;
    const fragment = await toFragment({ work: this.work, moment });
    if (!fragment) return notify("This program is too large for a link.");
    const link = new URL(fragment, location.href).href;
    const opens = `It opens this program${moment ? " at this step of the chart" : ""}.`;
    notify(`Copy this link. ${opens}`, link);
    // If the browser refuses, the link is there to copy by hand.
    await navigator.clipboard?.writeText(link).then(() => notify(`Link copied. ${opens}`, link), () => undefined);
  }
}

keepFocus();
new Playground().start();
