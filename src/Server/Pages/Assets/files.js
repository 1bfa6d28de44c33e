// The files of a form: dropping or choosing them, saying what each holds, and sending them with the options.
import { showCommandLine } from "./requests.js";

// What a file's name suggests that it holds. The user can correct the guess.
const hints = {
  lives: /lives|life|(^|[^a-z])rul([^a-z]|$)/i,
  failures: /fail|breakdown/i,
  replacements: /maint|replac|repair|renew/i,
  attributes: /attrib|machines|assets|equipment/i,
};

// More files of data than this are listed as one row.
const maxRows = 8;

const isJunk = path => /(^|\/)(\.|__MACOSX|Thumbs\.db$|desktop\.ini$)/i.test(path);
const sizeOf = files => files.reduce((sum, { file }) => sum + file.size, 0);
const topOf = path => path.split("/")[0];

function describeSize(bytes) {
  return bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

function quote(word) {
  return /^[\p{L}\p{N}_+=.,:/@-]+$/u.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** The files in a dropped file or folder, each with its path from there. */
async function filesIn(entry) {
  if (entry.isFile) {
    return [{ path: entry.fullPath.slice(1), file: await new Promise((resolve, reject) => entry.file(resolve, reject)) }];
  }

  const reader = entry.createReader();
  const children = [];
  for (let batch; (batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject))).length;) {
    children.push(...batch);
  }

  return (await Promise.all(children.map(filesIn))).flat();
}

export class UploadForm {
  /** Each has a File, the path that it is sent under, and its role, which is the name of its field. */
  #files = [];
  #form;
  #template;
  #onChange;

  constructor(form, onChange) {
    this.#form = form;
    this.#template = form.querySelector("#file-row").content.firstElementChild;
    this.#onChange = onChange;
    form.addEventListener("submit", event => event.preventDefault());
    for (const button of form.querySelectorAll("[data-pick]")) {
      const input = document.getElementById(button.dataset.pick);
      button.addEventListener("click", () => input.click());
      input.addEventListener("change", () => {
        this.#add(Array.from(input.files, file => ({ path: file.webkitRelativePath || file.name, file })));
        input.value = "";
      });
    }

    // The whole page takes a drop, so that a near miss does not make the browser open the file.
    document.addEventListener("dragover", event => {
      event.preventDefault();
      form.classList.add("dragging");
    });
    document.addEventListener("dragleave", () => form.classList.remove("dragging"));
    document.addEventListener("drop", async event => {
      event.preventDefault();
      form.classList.remove("dragging");
      const entries = Array.from(event.dataTransfer.items, item => item.webkitGetAsEntry()).filter(Boolean);
      this.#add((await Promise.all(entries.map(filesIn))).flat());
    });
  }

  get hasFiles() {
    return this.#files.length > 0;
  }

  /** The request's body, with the options that lie outside the element that `except` selects. */
  body(except) {
    const { maxMegabytes, maxFiles } = this.#form.dataset;
    if (sizeOf(this.#files) > maxMegabytes * 2 ** 20) {
      throw new Error(`These files take ${describeSize(sizeOf(this.#files))}, and the server takes ${maxMegabytes} MB. Zip them, and add the zip.`);
    }

    if (this.#files.length > maxFiles) {
      throw new Error(`These are ${this.#files.length} files, and the server takes ${maxFiles}. Zip them, and add the zip.`);
    }

    if (!this.#files.some(({ role }) => role === "data")) {
      throw new Error("None of these files is marked as the readings or images. Add them, or mark them in the list.");
    }

    const body = new FormData();
    body.append("options", JSON.stringify(this.#options(except)));
    for (const { role, file, path } of this.#files) body.append(role, file, path);
    return body;
  }

  /** Shows the command line with these words around the files and the options. */
  showCommand(before, after, except) {
    const tops = new Set(this.#files.filter(({ role }) => role === "data").map(({ path }) => topOf(path)));
    const words = [
      "gridcv", ...before, tops.size === 1 ? [...tops][0] : tops.size ? "FOLDER" : "DATA",
      ...this.#files.filter(({ role }) => role !== "data").flatMap(({ role, path }) => [`--${role}`, path]),
      ...Object.entries(this.#options(except)).flatMap(([name, value]) =>
        value === true ? [`--${name}`] : value.split("\n").flatMap(line => [`--${name}`, line])),
      ...after,
    ];
    showCommandLine(words.map(quote).join(" "));
  }

  #options(except) {
    const options = {};
    for (const field of this.#form.querySelectorAll("[name]")) {
      const value = field.type !== "checkbox" ? field.value.trim() : field.checked && (field.getAttribute("value") ?? true);
      if (value && !(except && field.closest(except))) options[field.name] = value;
    }

    return options;
  }

  #add(added) {
    added = added.filter(({ path }) => !isJunk(path)).map(one => ({ ...one, role: "data" }));
    const largest = [...this.#files, ...added].reduce((most, { file }) => Math.max(most, file.size), 0);

    // A name is a hint only if no other file shares it. The largest file is the data, whatever it is called.
    for (const { value: role } of this.#template.querySelectorAll("option")) {
      const matches = added.filter(one =>
        one.role === "data" && one.path.split("/").length <= 2 && hints[role]?.test(one.file.name));
      if (matches.length === 1 && matches[0].file.size < largest) Object.assign(matches[0], { role, path: matches[0].file.name });
    }

    const data = added.filter(({ role }) => role === "data");
    if (data.length === 1) data[0].path = data[0].file.name;

    // A file that is added again replaces its older self.
    const paths = new Set(added.map(({ path }) => path));
    this.#files = [...this.#files.filter(({ path }) => !paths.has(path)), ...added];
    this.#changed();
  }

  #changed() {
    const data = this.#files.filter(({ role }) => role === "data");
    const byTop = [...Map.groupBy(data, ({ path }) => topOf(path)).values()];
    const others = this.#files.filter(({ role }) => role !== "data").map(one => [one]);
    const rows = [...(byTop.length > maxRows ? [data] : byTop), ...others].map(files => this.#row(files));
    this.#form.querySelector(".files").replaceChildren(...rows);
    this.#form.classList.toggle("has-files", this.hasFiles);
    this.#onChange();
  }

  #row(files) {
    const row = this.#template.cloneNode(true);
    const [name, size, role, remove] = row.children;
    const top = topOf(files[0].path);
    const isGroup = files.length > 1;
    name.textContent = files.every(({ path }) => topOf(path) === top) ? top : `${top} and others`;
    size.textContent = (isGroup ? `${files.length} files, ` : "") + describeSize(sizeOf(files));
    role.ariaLabel = `What ${name.textContent} holds`;
    role.value = files[0].role;
    role.disabled = isGroup;
    role.addEventListener("change", () => {
      files[0].role = role.value;
      this.#onChange();
    });
    remove.ariaLabel = `Remove ${name.textContent}`;
    remove.addEventListener("click", () => {
      const removed = new Set(files);
      this.#files = this.#files.filter(one => !removed.has(one));
      this.#changed();
      this.#form.querySelector("[data-pick]").focus();
    });
    return row;
  }
}
