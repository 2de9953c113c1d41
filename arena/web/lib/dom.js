// Building elements. A string always becomes a text node, so nothing that users or models write is markup.

const SVG = "http://www.w3.org/2000/svg";
const SVG_TAGS = new Set(["svg", "g", "path", "line", "circle", "text"]);

const isProperties = (value) => value?.constructor === Object;
const shown = (children) => children.flat(Infinity).filter((child) => child || child === 0);

/** `h("a.button", { href, onclick, vars: { at: 0.5 } }, ...children)`; `vars` are CSS custom properties. */
export function h(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = SVG_TAGS.has(tag) ? document.createElementNS(SVG, tag) : document.createElement(tag);
  const { vars = {}, value, class: more, ...attributes } = isProperties(children[0]) ? children.shift() : {};
  element.classList.add(...shown([classes, more]));
  for (const [name, setting] of Object.entries(attributes)) {
    if (setting == null) continue;
    if (name.startsWith("on")) element.addEventListener(name.slice(2), setting);
    else if (typeof setting === "boolean" && !name.startsWith("aria-"))
      element.toggleAttribute(name, setting);
    else element.setAttribute(name, setting);
  }
  for (const [name, setting] of Object.entries(vars)) element.style.setProperty(`--${name}`, setting);
  element.append(...shown(children));
  // Last, since a select takes a value only once it has its options.
  if (value != null) element.value = value;
  return element;
}

const identity = (element) =>
  element.dataset.key ?? element.getAttribute("aria-label") ?? element.textContent;

/** Replace an element's content. The keyboard's focus moves to the like control in the new content. */
export function fill(element, ...children) {
  const focused = document.activeElement;
  const heldFocus = focused !== element && element.contains(focused);
  element.replaceChildren(...shown(children));
  if (heldFocus) {
    const alike = [...element.querySelectorAll(focused.localName)];
    const heir = focused.isConnected ? focused : alike.find((other) => identity(other) === identity(focused));
    heir?.focus({ preventScroll: true });
  }
  return element;
}

/** The parts that are present, with a dot between them. */
export const dotted = (...parts) => shown(parts).flatMap((part, index) => (index ? [" · ", part] : [part]));

/** A name such as `high_school_physics` or `BookRestaurant`, which may wrap between its words. */
export const breakable = (name) =>
  name.split(/(?<=[_/])|(?<=[a-z])(?=[A-Z])/).flatMap((part) => [part, h("wbr")]);
