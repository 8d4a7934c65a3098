// Which lanes a chart has, and in what order.
import type { Step } from "../protocol";

/** A server is named after its channel once it has a message. So `Counter[c, 0]` would get a lane for
 * that one step, beside the lane `c`. This gives the step to `c`. */
export function joinServers(steps: Step[]): Step[] {
  const uses = new Map<string | undefined, number>();
  for (const { actor, sender } of steps) {
    for (const lane of new Set([actor, sender])) uses.set(lane, (uses.get(lane) ?? 0) + 1);
  }
  const servers = new Map<string, string>();
  for (const { kind, actor, text, waiting } of steps) {
    if (kind !== "call" || uses.get(actor) !== 1) continue;
    const channel = /^[^[]+\[([^,\]]+)/.exec(text)?.[1];
    const serves = waiting.some((object) =>
      [actor, channel].includes(object.actor) && object.text.startsWith(`${channel}?`));
    if (channel && serves && uses.has(channel)) servers.set(actor, channel);
  }
  const rename = <T extends { actor: string }>(item: T): T =>
    ({ ...item, actor: servers.get(item.actor) ?? item.actor });
  return steps.map((step) => ({ ...rename(step), waiting: step.waiting.map(rename) }));
}

/** In order of appearance, but with `Add`, `Add#2` and `Add#3` side by side. */
export function orderLanes(names: string[]): string[] {
  const lanes = [...new Set(names)];
  const family = (lane: string) => lane.replace(/#\d+$/, "");
  const families = lanes.map(family);
  return lanes.sort((a, b) =>
    families.indexOf(family(a)) - families.indexOf(family(b)) || a.localeCompare(b, "en", { numeric: true }));
}

/** The site of each lane that is not in the main one. */
export function sitesOf(steps: Step[]): Map<string, number> {
  const sites = new Map<string, number>();
  for (const { actor, actorSite, sender, senderSite } of steps) {
    if (actorSite) sites.set(actor, actorSite);
    if (sender && senderSite) sites.set(sender, senderSite);
  }
  return sites;
}
