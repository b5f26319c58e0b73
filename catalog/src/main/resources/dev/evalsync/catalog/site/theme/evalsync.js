// The built-in theme's behaviour. Text from the site only ever enters the page as text.
(() => {
  const html = document.documentElement;
  const element = (tag, className, ...children) => {
    const made = document.createElement(tag);
    if (className) made.className = className;
    made.append(...children);
    return made;
  };
  // Storage is refused in some private windows.
  const storage = action => {
    try {
      return action(localStorage);
    } catch {
      return null;
    }
  };

  html.classList.add("scripted");
  html.dataset.scheme = storage(store => store.getItem("scheme")) ?? "";

  function setUpButtons() {
    document.querySelector(".scheme")?.addEventListener("click", () => {
      const systemDark = matchMedia("(prefers-color-scheme: dark)").matches;
      const dark = html.dataset.scheme ? html.dataset.scheme === "dark" : systemDark;
      html.dataset.scheme = dark ? "light" : "dark";
      storage(store => store.setItem("scheme", html.dataset.scheme));
    });
    const menu = document.querySelector(".menu");
    menu?.addEventListener("click", () => menu.setAttribute("aria-expanded", html.classList.toggle("menu-open")));
  }

  const fold = text => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

  function prepare(entry) {
    const { title, url, tags, ...rest } = entry;
    const text = Object.values(rest).flat().filter(value => typeof value === "string").join(" ").trim();
    return { title, url, text, inTitle: fold(title), inTags: fold((tags ?? []).join(" ")), inText: fold(text) };
  }

  // Every word must be somewhere; one in the title counts most.
  function score(entry, words) {
    let sum = entry.inTitle.includes(words.join(" ")) ? 5 : 0;
    for (const word of words) {
      const points = 5 * entry.inTitle.includes(word) + 3 * entry.inTags.includes(word) + entry.inText.includes(word);
      if (!points) return 0;
      sum += points;
    }
    return sum;
  }

  function marked(text, words) {
    const any = new RegExp(`(${words.map(word => word.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")).join("|")})`, "i");
    return text.split(any).map((piece, i) => (i % 2 ? element("mark", "", piece) : piece));
  }

  function result(entry, words) {
    const at = entry.inText.indexOf(words[0]);
    const from = at < 40 ? 0 : Math.max(at - 50, entry.text.lastIndexOf(" ", at - 30) + 1);
    const snippet = (from ? "…" : "") + entry.text.slice(from, from + 140);
    const link = element("a", "", element("strong", "", ...marked(entry.title, words)));
    link.append(element("span", "", ...marked(snippet, words)));
    link.href = (html.dataset.root ?? "/") + encodeURI(entry.url.slice(1));
    return link;
  }

  function setUpSearch(form) {
    const box = form.querySelector("input");
    const list = form.querySelector(".results");
    let index;
    const load = () => (index ??= fetch(form.dataset.index).then(reply => reply.json()).then(all => all.map(prepare)));

    async function search() {
      const entries = await load().catch(() => (index = undefined));
      const words = fold(box.value).split(/\s+/).filter(Boolean);
      list.hidden = !words.length;
      if (!words.length) return list.replaceChildren();
      if (!entries) return list.replaceChildren(element("p", "", "The search index could not be loaded."));
      const found = entries.map(entry => [score(entry, words), entry]).filter(([points]) => points);
      found.sort((a, b) => b[0] - a[0]);
      const count = found.length === 1 ? "1 result" : `${found.length || "No"} results`;
      list.replaceChildren(element("p", "", count), ...found.slice(0, 20).map(([, entry]) => result(entry, words)));
    }

    box.addEventListener("focus", search);
    box.addEventListener("input", search);
    form.addEventListener("submit", event => {
      event.preventDefault();
      list.querySelector("a")?.click();
    });
    form.addEventListener("keydown", event => {
      const stops = [box, ...list.querySelectorAll("a")];
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (step) {
        event.preventDefault();
        stops.at((stops.indexOf(document.activeElement) + step) % stops.length).focus();
      } else if (event.key === "Escape") {
        list.hidden = true;
        document.activeElement.blur();
      }
    });
    document.addEventListener("click", event => (list.hidden ||= !form.contains(event.target)));
    document.addEventListener("keydown", event => {
      if (event.key === "/" && !event.target.matches("input, textarea, select")) {
        event.preventDefault();
        box.focus();
      }
    });
  }

  // One set of rules for all languages: comments, strings, numbers and the usual keywords.
  const KEYWORDS = "and|as|async|await|break|case|catch|class|const|def|do|done|elif|else|export|false|False|fi|fn|for"
    + "|from|func|function|if|import|in|let|new|None|not|null|or|private|public|return|static|then|throw|true|True"
    + "|try|var|void|while|with";
  const TOKENS = new RegExp(
    String.raw`((?<!\S)(?:#|//) .*|/\*\s[^]*?\*/)|("(?:\\.|[^"\\\n])*"|(?<!\w)'[^'\n]*')|(\b\d+(?:\.\d+)?\b)|\b(${KEYWORDS})\b`,
    "g");

  function highlight(code) {
    const text = code.textContent;
    const pieces = [];
    let end = 0;
    for (const token of text.matchAll(TOKENS)) {
      const kind = ["comment", "string", "number", "keyword"][token.slice(1).findIndex(Boolean)];
      pieces.push(text.slice(end, token.index), element("span", kind, token[0]));
      end = token.index + token[0].length;
    }
    code.replaceChildren(...pieces, text.slice(end));
  }

  document.addEventListener("DOMContentLoaded", () => {
    setUpButtons();
    document.querySelectorAll("form.search").forEach(setUpSearch);
    if ("highlight" in html.dataset) {
      document.querySelectorAll("pre > code[class^=language-]:not(.language-text)").forEach(highlight);
    }
  });
})();
