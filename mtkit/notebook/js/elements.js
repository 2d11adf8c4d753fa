// Making elements. Text is only ever set as text, so that users' labels are never read as markup.

export const SVG = "http://www.w3.org/2000/svg";

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== null) element.setAttribute(name, value);
  }
  element.append(...children);
  return element;
}

export function htmlElement(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

export function svgElement(tag, attributes = {}, ...children) {
  return filled(document.createElementNS(SVG, tag), attributes, children);
}

/** Make an element the child at some index, in place of the one there or after the last. */
export function putChild(parent, index, child) {
  if (index < parent.children.length) parent.children[index].replaceWith(child);
  else parent.append(child);
}

/** Return a name that no other element on the page has, even from another copy of this script. */
export function uniqueName() {
  return `mtkit-${Math.random().toString(36).slice(2)}`;
}
