// The public API. Every failure becomes an ApiError whose message names the cause.

import { t } from "./i18n.js";
import { session } from "./session.js";

export class ApiError extends Error {
  constructor(message, status = 0, fields = {}) {
    super(message);
    Object.assign(this, { status, fields });
  }
}

const unreachable = () =>
  new ApiError(t("Arena cannot be reached. Check that it is running, and your connection."));
const authorization = () => (session.token ? { Authorization: `Bearer ${session.token}` } : {});

function refusal(status, text) {
  let body;
  try {
    body = JSON.parse(text);
  } catch {
    // A proxy's error page, say.
    return new ApiError(t("The server answered with status {status}.", { status }), status);
  }
  const isDenied = body.message === "User must be authorized.";
  const message = isDenied
    ? t("You may not do this, or your session has ended. Sign in again.")
    : body.message;
  return new ApiError(message, status, body.error);
}

/** A list repeats its name. */
export function withQuery(path, query = {}) {
  const given = Object.entries(query)
    .flatMap(([name, values]) => [values].flat().map((value) => [name, value]))
    .filter(([, value]) => value != null && value !== "");
  return given.length ? `${path}?${new URLSearchParams(given)}` : path;
}

async function send(method, path, body, signal) {
  const headers = { ...authorization(), ...(body && { "Content-Type": "application/json" }) };
  const response = await fetch(path, { method, headers, body: body && JSON.stringify(body), signal }).catch(
    () => {
      throw unreachable();
    },
  );
  if (!response.ok) throw refusal(response.status, await response.text());
  return response;
}

const call = async (...request) => (await send(...request)).json();

export const get = (path, query) => call("GET", withQuery(path, query));
export const list = async (path, query) => (await get(path, query)).data;
export const post = (path, body) => call("POST", path, body);
export const put = (path, body) => call("PUT", path, body);
export const patch = (path, body) => call("PATCH", path, body);
export const remove = (path, query) => call("DELETE", withQuery(path, query));

/** Yields a reply's text as it arrives. */
export async function* stream(path, body, signal) {
  const response = await send("POST", path, body, signal);
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  for (;;) {
    const { value, done } = await reader.read().catch(() => {
      throw new ApiError(t("The reply broke off."));
    });
    if (done) return;
    yield value;
  }
}

/** A multipart form. `fetch` cannot report an upload's progress. */
export function upload(path, values, onProgress = () => {}) {
  const form = new FormData();
  for (const [name, value] of Object.entries(values)) if (value != null) form.append(name, value);
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open("POST", path);
    for (const header of Object.entries(authorization())) request.setRequestHeader(...header);
    request.upload.onprogress = (event) => onProgress(event.loaded / event.total);
    request.onerror = () => reject(unreachable());
    request.onload = () =>
      request.status < 300
        ? resolve(JSON.parse(request.responseText))
        : reject(refusal(request.status, request.responseText));
    request.send(form);
  });
}

/** A plain link would not carry the token. */
export async function download(path, query) {
  const response = await send("GET", withQuery(path, query));
  const disposition = response.headers.get("Content-Disposition") ?? "";
  const encoded = disposition.match(/filename\*="?UTF-8''([^;"]+)/)?.[1];
  const link = document.createElement("a");
  link.download = encoded
    ? decodeURIComponent(encoded)
    : (disposition.match(/filename="?([^;"]+)/)?.[1] ?? "");
  link.href = URL.createObjectURL(await response.blob());
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** The API's absolute URLs have the wrong scheme or host behind a proxy that it was not told of. */
export const ownPath = (url) => new URL(url).pathname;
