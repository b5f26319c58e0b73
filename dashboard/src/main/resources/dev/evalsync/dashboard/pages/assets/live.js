// Keeps a page current: when the read model has changed, its [data-live] parts are fetched again.
(() => {
  const connection = document.getElementById("connection");
  const served = new Map([...document.querySelectorAll("[data-live]")].map((part) => [part.id, part.outerHTML]));
  let version = document.body.dataset.version;

  const showLocalTimes = (root) => {
    for (const time of root.querySelectorAll("time")) {
      time.title = time.textContent;
      time.textContent = new Date(time.dateTime).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
    }
  };

  const replace = (part, fresh) => {
    const focusable = (root) => [...root.querySelectorAll("a, button")];
    const focused = focusable(part).indexOf(document.activeElement);
    served.set(part.id, fresh.outerHTML);
    part.replaceWith(fresh);
    showLocalTimes(fresh);
    focusable(fresh)[focused]?.focus({ preventScroll: true });
    fresh.dispatchEvent(new Event("refreshed", { bubbles: true }));
  };

  const text = async (url) => {
    const reply = await fetch(url);
    if (!reply.ok) throw new Error(reply.statusText);
    return reply.text();
  };

  // What someone is selecting, typing or about to send must not be swapped away.
  const inUse = () =>
    !getSelection().isCollapsed ||
    document.querySelector("dialog[open], [data-live] textarea:focus, [data-live] textarea:not(:placeholder-shown)");

  const refresh = async () => {
    if (document.hidden || (await text("/version")) === version || inUse()) return;
    const page = new DOMParser().parseFromString(await text(location.href), "text/html");
    if (inUse()) return;
    version = page.body.dataset.version;
    for (const fresh of page.querySelectorAll("[data-live]")) {
      const part = document.getElementById(fresh.id);
      if (part && served.get(fresh.id) !== fresh.outerHTML) replace(part, fresh);
    }
  };

  const follow = async () => {
    const state = await refresh().then(() => "Live", () => "Not connected");
    if (connection.textContent !== state) {
      connection.textContent = state;
      connection.classList.toggle("lost", state !== "Live");
    }
    setTimeout(follow, 1000);
  };

  document.addEventListener("keydown", (event) => {
    const search = document.querySelector("input[type=search]");
    if (event.key === "/" && search && !event.target.matches("input, select, textarea")) {
      event.preventDefault();
      search.focus();
    }
  });

  showLocalTimes(document);
  if (served.size > 0) follow();
})();
