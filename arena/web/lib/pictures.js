// Avatars and logos. An img sends no token, so on a private instance its picture is fetched for it.

import { ownPath } from "./api.js";
import { h } from "./dom.js";
import { rules } from "./rules.js";
import { session } from "./session.js";

// A picture's address changes with its content.
const fetched = new Map();

async function source(path) {
  if (!(await rules()).private) return path;
  if (!fetched.has(path)) {
    const reply = await fetch(path, { headers: { Authorization: session.token } });
    if (reply.ok) fetched.set(path, URL.createObjectURL(await reply.blob()));
  }
  return fetched.get(path) ?? path;
}

export function picture(selector, url) {
  const image = h(selector, { alt: "" });
  source(ownPath(url)).then((src) => image.setAttribute("src", src));
  return image;
}
