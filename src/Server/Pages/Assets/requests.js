// Talking to the server, and showing what is going on.

// The server refuses a change that comes with the cookie but without this header, which another site cannot send.
const pageHeader = { "X-GridCV-Page": "1" };

// The server may be under a path, which this script's own address shows.
const prefix = new URL("..", import.meta.url).pathname.slice(0, -1);

/** The address of a path that is written from the server's root, such as /models. Any other address stays as it is. */
export function addressOf(path) {
  return path.startsWith("/") ? prefix + path : path;
}

/** Sends a request and resolves with its body as a Blob. XMLHttpRequest is used because it reports an upload's progress. */
export function send(method, address, { body, headers, signal, onProgress } = {}) {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open(method, addressOf(address));
    request.responseType = "blob";
    for (const [name, value] of Object.entries({ ...pageHeader, ...headers })) request.setRequestHeader(name, value);
    request.upload.onprogress = event => onProgress?.(event.loaded / event.total);
    request.onabort = () => reject(signal.reason);
    request.onerror = () => reject(new Error(
      "The server did not answer. Check that it is running" +
      (body ? ", and that no file has changed since you added it." : ".")));
    request.onload = async () =>
      request.status < 300 ? resolve(request.response) : reject(new Error(await detailOf(request)));
    signal?.addEventListener("abort", () => request.abort());
    request.send(body);
  });
}

async function detailOf(request) {
  if (request.status === 401 && !request.responseURL.endsWith("/login")) {
    return "You are no longer signed in. Reload the page to sign in again.";
  }

  try {
    return JSON.parse(await request.response.text()).detail;
  } catch {
    return `The server answered ${request.status} ${request.statusText}.`;
  }
}

/** Parses the server's HTML. A template's content is inert: nothing in it runs or loads. */
export function parse(html) {
  const template = document.createElement("template");
  template.innerHTML = html;
  return template.content;
}

/** Shows a message as text, or hides the element when there is none. */
export function showMessage(element, message) {
  element.textContent = message ?? "";
  element.hidden = !message;
  linkOptions(element);
}

/** Turns each option that an element's text mentions into a link to its field, if the page has one. */
export function linkOptions(element) {
  element.replaceChildren(...element.textContent.split(/(--[a-z][a-z0-9-]*)/).map(piece => {
    const field = piece.startsWith("--") && document.getElementById(`option-${piece.slice(2)}`);
    if (!field) return piece;
    const link = Object.assign(document.createElement("a"), { href: `#${field.id}`, textContent: field.labels[0].textContent });
    link.addEventListener("click", event => {
      event.preventDefault();
      field.closest("details").open = true;
      field.focus();
    });
    return link;
  }));
}

/** Shows the command line. Each word is kept whole, since a browser would break a flag at its hyphens. */
export function showCommandLine(text) {
  const words = text.split(/( )/).map(word => word === " " ? word : Object.assign(document.createElement("span"), { textContent: word }));
  document.querySelector(".command pre").replaceChildren(...words);
}

/** One step of a form. It shows its request's progress or error, and a new request cancels the one before. */
export class Step {
  #working;
  #error;
  #controller;

  constructor(id) {
    this.#working = document.querySelector(`#${id} .working`);
    this.#error = document.querySelector(`#${id} .error`);
  }

  reset() {
    this.#controller?.abort();
    this.#working.hidden = true;
    showMessage(this.#error, null);
  }

  /** Posts the form that makeBody gives. Resolves with the answer, or with null if it failed or was replaced. */
  async post(address, makeBody, activity, headers) {
    this.reset();
    const { signal } = this.#controller = new AbortController();
    const onProgress = share => this.#show(share < 1 ? "Sending the files…" : activity, share);
    try {
      onProgress(0);
      return await send("POST", address, { body: makeBody(), headers, signal, onProgress });
    } catch (error) {
      if (!signal.aborted) showMessage(this.#error, error.message);
      return null;
    } finally {
      if (!signal.aborted) this.#working.hidden = true;
    }
  }

  #show(text, share) {
    const [bar, label] = this.#working.children;
    if (share < 1) bar.value = share;
    else bar.removeAttribute("value");
    label.textContent = text;
    this.#working.hidden = false;
  }
}

let tablesShown = 0;

/** Runs the reports' script, which makes tables sortable. A module runs once for each address, hence the number. */
export function enhanceTables() {
  return import(`./report.js?${++tablesShown}`);
}
