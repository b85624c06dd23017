// Building and updating elements. Strings only ever become text nodes, never markup.

/** `props` are attributes, but for `onclick` and its like, and `width`, a share of the parent's. */
export function el(tag, props = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(props)) {
    if (name.startsWith("on")) node[name] = value;
    else if (name === "width") node.style.width = `${100 * value}%`;
    else if (value != null && value !== false) node.setAttribute(name, value === true ? "" : value);
  }
  node.append(...present(children));
  return node;
}

/** Make a parent's children look like these, changing only what differs, so that focus stays. */
export function show(parent, ...children) {
  const wanted = present(children).map((one) => (one instanceof Node ? one : new Text(one)));
  wanted.forEach((fresh, index) => {
    const old = parent.childNodes[index];
    if (old) patch(old, fresh);
    else parent.append(fresh);
  });
  while (parent.childNodes.length > wanted.length) parent.lastChild.remove();
}

export function patch(old, fresh) {
  if (old.nodeName !== fresh.nodeName) return old.replaceWith(fresh);
  if (old instanceof Text) {
    if (old.data !== fresh.data) old.data = fresh.data;
    return;
  }
  for (const name of new Set([...old.getAttributeNames(), ...fresh.getAttributeNames()])) {
    const value = fresh.getAttribute(name);
    if (value === old.getAttribute(name) || name === "tabindex") continue;
    if (name === "style") old.style.width = fresh.style.width;
    else if (value === null) old.removeAttribute(name);
    else old.setAttribute(name, value);
  }
  old.onclick = fresh.onclick;
  show(old, ...fresh.childNodes);
}

function present(children) {
  return children.flat(Infinity).filter((child) => child != null && child !== false);
}
