// Keeps large work in IndexedDB, and tells Python about Back and Forward. Users' text only ever goes in as text.
const { document, history, indexedDB } = globalThis;
const MOST_RECORDS = 20;
const STORES = ["records", "instances"]; // what changes with every drag is kept apart from the bulk

const element = (tag, properties, ...children) => {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
};
const done = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = request.oncomplete = () => resolve(request.result);
    request.onerror = request.onabort = () => reject(request.error);
  });

class Tab {
  constructor() {
    // Records that this tab wrote before a reload. A duplicated tab finds none, and so deletes none of its twin's.
    this.own = new Set();
    try {
      this.own = new Set(JSON.parse(sessionStorage.getItem("fairclust-own")));
      sessionStorage.removeItem("fairclust-own");
      addEventListener("pagehide", () => sessionStorage.setItem("fairclust-own", JSON.stringify([...this.own])));
    } catch {
      this.failed = true;
    }
    this.cleared = new Set(); // what the user has cleared is not kept again unasked
    this.queue = Promise.resolve();
    this.others = new BroadcastChannel("fairclust");
    this.others.onmessage = () => this.then(() => {});

    // Each entry of the history names the instance that it belongs to, and each instance has one latest address.
    this.instance = history.state?.instance ?? Math.random();
    const [push, replace] = [history.pushState, history.replaceState].map((write) => (state, title, address) => {
      write.call(history, { ...state, instance: this.instance }, title, address);
      this.noteAddress();
    });
    this.write = { push, replace };
    replace(history.state, "", location.href);
    history.replaceState = replace;
    // Streamlit makes a step of history for each change of the address. Only a new page, lesson or instance deserves one.
    history.pushState = (state, title, address) => {
      const [from, to] = [new URL(location), new URL(address, location)];
      const lesson = from.searchParams.get("lesson");
      const stays = from.pathname === to.pathname && (!lesson || lesson === (to.searchParams.get("lesson") ?? lesson));
      (this.travelling || (stays && !(lesson && !to.search)) ? replace : push)(state, title, address);
    };
    // After Back, a run that was still under way may write its address. That is no step of the user's.
    for (const type of ["pointerdown", "keydown", "click"]) addEventListener(type, () => (this.travelling = false), true);
    addEventListener("popstate", ({ state }) => this.arrive(state?.instance ?? this.instance), true);
  }

  noteAddress() {
    try {
      const query = new URLSearchParams(location.search);
      if (query.size && !query.has("lesson")) sessionStorage.setItem(`fairclust-address-${this.instance}`, query);
    } catch {
      // The browser may refuse its session storage, which only saves a little of the latest state.
    }
  }

  arrive(instance) {
    this.travelling = true;
    const own = new URLSearchParams(location.search);
    this.step = own.has("lesson") ? { id: Math.random(), query: Object.fromEntries(own) } : null;
    if (instance !== this.instance) {
      this.instance = instance;
      let latest = null;
      try {
        latest = sessionStorage.getItem(`fairclust-address-${instance}`);
      } catch {
        // The browser may refuse its session storage, which only saves a little of the latest state.
      }
      this.otherInstance = { id: Math.random(), query: Object.fromEntries(latest ? new URLSearchParams(latest) : own) };
    }
    this.tellStep();
  }

  // The address of the new instance has been written over that of the one before, which gets its entry back.
  noteOpened({ id, before, after }) {
    if (!id || id === this.opened) return;
    this.opened = id;
    const address = (query) => `${location.pathname}?${new URLSearchParams(query)}`;
    try {
      sessionStorage.removeItem(`fairclust-address-${this.instance}`);
    } catch {
      // The browser may refuse its session storage, which only saves a little of the latest state.
    }
    this.write.replace(history.state, "", address(before));
    this.instance = Math.random();
    this.write.push(history.state, "", address(after));
  }

  tellStep() {
    if (this.step && this.lessonRoot?.isConnected) {
      this.tellLesson("step", this.step);
      this.step = null;
    }
    if (this.otherInstance && this.root?.isConnected && !this.data.lesson) {
      this.tell("step", this.otherInstance);
      this.otherInstance = null;
    }
  }

  // Runs `work` in one transaction, after all earlier work, and then shows how things stand.
  then(work) {
    this.queue = this.queue.then(async () => {
      try {
        const opening = this.database ? null : indexedDB.open("fairclust", 1);
        if (opening) opening.onupgradeneeded = () => STORES.forEach((name) => opening.result.createObjectStore(name));
        this.database ??= await done(opening);
        const transaction = this.database.transaction(STORES, "readwrite");
        const [records, instances] = STORES.map((name) => transaction.objectStore(name));
        const finished = done(transaction);
        finished.catch(() => {});
        await work(records, instances);
        const listed = await done(records.getAll());
        await finished;
        this.records = listed.sort((a, b) => b.time - a.time);
        this.failed = false;
      } catch {
        this.failed = true;
      }
      this.show();
    });
    return this.queue;
  }

  // A reload gives the work a new id. The old ones still lead to it, so that a bookmark keeps working.
  async restore(id, tell) {
    let found = false;
    await this.then(async (records, instances) => {
      const record = (await done(records.getAll())).find((record) => [record.id, ...record.earlier].includes(id));
      const instance = record && (await done(instances.get(record.id)));
      const latest = this.own.has(id) && JSON.parse(sessionStorage.getItem("fairclust-latest"));
      const { state } = latest?.id === id && latest.stamp === record?.stamp ? latest : (record ?? {});
      found = instance ? { id: record.id, state, instance } : false;
    });
    tell("record", found);
  }

  save(data, tell) {
    const { id, name, stamp, instance, state, replaces } = data;
    const version = JSON.stringify({ id, stamp, state });
    this.saveAgain = () => {
      this.cleared.delete(id);
      this.version = null;
      this.save(data, tell);
    };
    if (this.cleared.has(id) || (version === this.version && !instance)) return;
    this.version = version;
    this.saving = true;
    try {
      sessionStorage.setItem("fairclust-latest", version); // at once: a reload would abort the transaction
    } catch {
      // The browser may refuse its session storage, which only saves a little of the latest state.
    }
    this.then(async (records, instances) => {
      const before = await done(records.get(id));
      if (instance) instances.put(instance, id);
      else if (before?.stamp !== stamp) return tell("missing", Math.random());
      const replaced = this.own.has(replaces) && (await done(records.get(replaces)));
      const earlier = replaced ? [replaces, ...replaced.earlier] : (before?.earlier ?? []);
      records.put({ id, name, stamp, state, earlier, time: Date.now() }, id);
      this.own.add(id);
      const oldest = (await done(records.getAll())).sort((a, b) => b.time - a.time).slice(MOST_RECORDS);
      for (const old of replaced ? [replaced, ...oldest] : oldest) for (const store of [records, instances]) store.delete(old.id);
      this.saving = false;
    });
  }

  async forget(ids) {
    for (const id of ids) this.cleared.add(id);
    sessionStorage.removeItem("fairclust-latest");
    await this.then((...stores) => stores.forEach((store) => ids.forEach((id) => store.delete(id))));
    this.others.postMessage("");
  }

  show() {
    if (!this.root?.isConnected) return;
    const { place, id, size } = this.data;
    const records = this.records ?? [];
    const isKept = !this.failed && records.some((record) => record.id === id);
    let [text, warning] = ["Kept in the link.", false];
    if (place === "nowhere") [text, warning] = ["Too large to keep in the browser: a reload loses it. Save it.", true];
    else if (place === "browser" && this.failed) [text, warning] = ["This browser has no room to keep it: a reload loses it. Save it.", true];
    else if (place === "browser" && isKept) text = "Too large for a link, so it is kept in this browser.";
    else if (place === "browser" && this.saving) text = "Too large for a link. Keeping it in this browser…";
    else if (place === "browser") [text, warning] = ["Cleared from this browser: a reload loses it.", true];

    const button = (textContent, ids) => element("button", { textContent, onclick: () => this.forget(ids) });
    const item = (record) => {
      const time = new Date(record.time).toLocaleString([], { dateStyle: "short", timeStyle: "short" });
      const name = record.id === id ? `${record.name} (open now)` : element("a", { href: `?work=${record.id}` }, `${record.name}, ${time}`);
      return element("li", {}, element("span", {}, name), button("Clear", [record.id]));
    };
    const list = element(
      "details",
      { open: this.root.querySelector("details")?.open },
      element("summary", {}, `Work in this browser (${records.length})`),
      element("ul", {}, ...records.map(item)),
      button("Clear all", records.map((record) => record.id)),
    );
    const picture = JSON.stringify([size, text, id, records.map((record) => [record.id, record.name])]);
    if (picture === this.root.dataset.picture) return;
    this.root.dataset.picture = picture;
    const again = place === "browser" && warning ? element("button", { textContent: "Keep it again", onclick: this.saveAgain }) : "";
    this.root.replaceChildren(element("p", { className: warning ? "warning" : "" }, `${size} ${text} `, again), records.length ? list : "");
  }
}

export default function ({ parentElement, data, setStateValue }) {
  const first = !globalThis.fairclustTab;
  const tab = (globalThis.fairclustTab ??= new Tab());
  const root = parentElement.querySelector("section");
  if (data.restore) return void (root.restoring ??= tab.restore(data.restore, setStateValue));
  if (data.shown) Object.assign(tab, { root, data, tell: setStateValue });
  if (data.opened) tab.noteOpened(data.opened);
  if (data.lesson) Object.assign(tab, { lessonRoot: root, tellLesson: setStateValue });
  if (data.place === "browser") tab.save(data, setStateValue);
  if (first) tab.then(() => {});
  tab.show();
  tab.tellStep();
}
