// Routes live in the hash, so that no page shadows a path of the API.
// A page is a module whose default export takes `{ id, query, signal }` and gives the page's content.

import { empty, failure } from "../components/feedback.js";
import { withQuery } from "./api.js";
import { fill, h } from "./dom.js";
import { t } from "./i18n.js";
import { rules } from "./rules.js";
import { session } from "./session.js";

const main = document.getElementById("page");
let routes;
let visit;

export function here() {
  const [, path, query] = location.hash.match(/^#?\/?([^?]*?)\/?(?:\?(.*))?$/);
  return { path, query: Object.fromEntries(new URLSearchParams(query)) };
}

export const href = (path, query) => withQuery(`#/${path}`, query);
export const go = (path, query) => location.assign(href(path, query));

/** Keep a choice in the address, so that a link or a reload shows the same view. */
export function remember(changes) {
  const { path, query } = here();
  history.replaceState(null, "", href(path, { ...query, ...changes }));
}

export function startRouter(pages) {
  routes = Object.entries(pages).map(([pattern, load]) => ({
    pattern: new RegExp(`^${pattern.replace(":id", "([\\w-]+)")}$`),
    load,
  }));
  addEventListener("hashchange", async () => {
    if (!(await reload())) return;
    scrollTo(0, 0);
    (main.querySelector("[autofocus]") ?? main).focus({ preventScroll: true });
  });
  reload();
}

/** Draw the current page afresh. False where a later visit overtook this one. */
export async function reload() {
  visit?.abort();
  const { signal } = (visit = new AbortController());
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
  main.setAttribute("aria-busy", "true");
  const content = await build(signal).catch((error) =>
    error.status === 404
      ? notFound(error.message)
      : [h("h1", t("This page could not be loaded")), failure(error, reload)],
  );
  if (signal.aborted) return false;
  fill(main, content);
  main.removeAttribute("aria-busy");
  document.title = [main.querySelector("h1")?.textContent, "Arena"].filter(Boolean).join(" · ");
  return true;
}

async function build(signal) {
  const { path, query } = here();
  if (!session.user && path !== "sign-in" && (await rules()).private)
    return location.replace(href("sign-in", { next: location.hash.slice(2) }));
  const route = routes.find(({ pattern }) => pattern.test(path));
  if (!route) return notFound(t("There is no page at this address."));
  const { default: page } = await route.load();
  return page({ id: path.match(route.pattern)[1], query, signal });
}

const notFound = (cause) => [
  h("h1", t("Not found")),
  h("section.card", empty(cause, null, h("a.button", { href: href("") }, t("Go to the leaderboard")))),
];
