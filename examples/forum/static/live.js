// Keeps the page current, and sends its forms without leaving it. The site also works without this.
"use strict";

const byId = (id) => document.getElementById(id);

// morph makes an element like a fresh one. What stays is not rebuilt, so it keeps
// its text, its focus and whether it is open.
function morph(old, fresh) {
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
    return;
  }
  for (const name of old.getAttributeNames()) {
    if (name !== "open" && !fresh.hasAttribute(name)) old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  const wanted = new Set([...fresh.children].map((child) => child.id));
  const kept = new Map();
  for (const child of [...old.children].filter((child) => child.id)) {
    if (wanted.has(child.id)) kept.set(child.id, child);
    else discard(child);
  }
  let next = old.firstChild;
  for (const child of [...fresh.childNodes]) {
    const match = child.id ? kept.get(child.id) : next && !next.id && next.nodeName === child.nodeName && next;
    while (match && next !== match && !next.id) next = discard(next);
    if (match && match === next) next = next.nextSibling;
    else old.insertBefore(match || child, next);
    if (match) morph(match, child);
  }
  while (next) next = discard(next);
}

// discard removes a node, but not a half-written post inside it. It returns the next node.
function discard(node) {
  const next = node.nextSibling;
  node.remove();
  for (const box of node.querySelectorAll?.("textarea") ?? []) {
    if (box.value) {
      box.form.removeAttribute("id");
      byId("drafts").append(box.form);
    }
  }
  return next;
}

let latest = 0;

async function refresh() {
  const turn = ++latest;
  const text = await (await fetch(location.href)).text();
  const fresh = new DOMParser().parseFromString(text, "text/html");
  if (turn === latest && fresh.getElementById("page")) {
    document.title = fresh.title;
    morph(byId("page"), fresh.getElementById("page"));
  }
}

// Asking each second holds no connection open, of which a browser allows only six for all its tabs.
async function poll() {
  try {
    if ((await (await fetch("/api/changes")).text()) !== byId("page").dataset.changes) await refresh();
    byId("offline").hidden = true;
  } catch {
    byId("offline").hidden = false;
  }
  setTimeout(poll, 1000);
}
poll();

const sending = new WeakSet();

document.addEventListener("submit", async (event) => {
  event.preventDefault();
  const form = event.target;
  if (sending.has(form)) return;
  sending.add(form);
  byId("status").textContent = "";
  try {
    const body = new URLSearchParams(new FormData(form, event.submitter));
    const response = await fetch(form.action, { method: "POST", body, redirect: "manual" });
    if (response.type !== "opaqueredirect") throw new Error(await response.text());
    form.reset();
    form.closest("details")?.removeAttribute("open");
    if (form.closest("#drafts")) form.remove();
    await refresh();
  } catch (error) {
    byId("status").textContent = error.message;
  }
  sending.delete(form);
});

byId("status").addEventListener("click", () => (byId("status").textContent = ""));
byId("drafts").addEventListener("input", (event) => event.target.value || event.target.form.remove());
