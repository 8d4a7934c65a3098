// The tour. Its programs are in tour/, and tests/observe/tour.sh checks what it says of them.
import { byId, code } from "./dom";

export const PAGES = [
  {
    key: "tour/1-message.tyco",
    title: "A first message",
    text: "A TyCO program is made of messages. This one goes to the object `io`, with the label `puts` and one " +
      "argument. Press Run. Then put a number in place of the string, and the error is underlined as you type.",
  },
  {
    key: "tour/2-object.tyco",
    title: "An object",
    text: "`self?{…}` is an object. It takes one message and is gone, so each method starts the counter again. " +
      "`|` puts processes side by side, and `;` waits for a reply. Point at `Counter` to see its type. " +
      "Then press Explore, and open the outcome to watch the messages go by.",
  },
  {
    key: "tour/3-race.tyco",
    title: "A race",
    text: "Two processes each add one, so this should print 2. Run shows just one order of events; Explore tries " +
      "them all. Open the outcome that prints 1, and step through it with the arrow keys. What does each `Add` read?",
  },
  {
    key: "tour/4-deadlock.tyco",
    title: "A deadlock",
    text: "Ada and Bob each need the pen and the paper. Each thing is a message, and `first?()` picks one up. " +
      "Explore, open the deadlock, and go to its end to see who waits for whom. Can you mend it in the last line?",
  },
  {
    key: "tour/5-mended.tyco",
    title: "The deadlock mended",
    text: "Both now reach for the pen first, so whoever has it can also get the paper. Explore again: no order of " +
      "events goes wrong, which no number of test runs could show. " +
      "The menu has more under “Classic problems” and “Protocols”.",
  },
];

/** Shows a page, or hides the tour if there is no such page. `other` is the key of the version of
 * its program that is not open, if there are two. */
export function showTour(index: number, other?: string): void {
  const page = PAGES[index];
  byId("tour").hidden = !page;
  if (!page) return;
  byId("tour-title").textContent = page.title;
  byId("tour-text").replaceChildren(...page.text.split("`").map((part, i) => (i % 2 ? code(part) : part)));
  byId("tour-version").hidden = !other;
  byId("tour-version").textContent = other === page.key ? "Show the original" : "Show your version";
  byId("tour-count").textContent = `${index + 1} of ${PAGES.length}`;
  byId<HTMLButtonElement>("tour-back").disabled = index === 0;
  byId<HTMLButtonElement>("tour-next").disabled = index === PAGES.length - 1;
}
