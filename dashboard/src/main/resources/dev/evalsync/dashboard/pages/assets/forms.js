// What the forms gain from a script: the author's name, advice while typing, and keys.
(() => {
  const dialog = document.getElementById("ask-name");
  const hasName = () => /(^|; )evalsync_name=[^;]/.test(document.cookie);
  let afterNaming;

  const askName = (then) => {
    afterNaming = then;
    dialog.showModal();
  };

  dialog?.addEventListener("submit", () => {
    const name = encodeURIComponent(dialog.querySelector("input").value.trim());
    document.cookie = `evalsync_name=${name}; Path=/; Max-Age=31536000; SameSite=Lax`;
    setTimeout(afterNaming);
  });

  document.getElementById("rename")?.addEventListener("click", () => askName(() => location.assign(location.pathname + location.search)));

  document.addEventListener("submit", (event) => {
    const { target: form, submitter } = event;
    if (dialog && !hasName() && form.matches("[data-signed]") && !submitter?.matches("[data-unsigned]")) {
      event.preventDefault();
      askName(() => form.requestSubmit(submitter));
    }
  });

  for (const note of document.querySelectorAll("[data-advice]")) {
    let timer;
    const advise = async () => {
      const asked = note.value;
      const reply = await fetch(note.dataset.advice, { method: "POST", body: new URLSearchParams(new FormData(note.form)) });
      const findings = reply.ok ? await reply.json() : [];
      if (asked !== note.value) return;
      document.getElementById("advice").replaceChildren(
        ...findings.map((text) => Object.assign(document.createElement("p"), { className: "problem", textContent: text })));
    };
    note.addEventListener("input", () => {
      clearTimeout(timer);
      // Advice is a courtesy: if it can't be had, saving says what is wrong.
      timer = setTimeout(() => advise().catch(() => {}), 400);
    });
  }

  document.addEventListener("keydown", (event) => {
    const typing = event.target.matches("input, textarea, select");
    if (typing && event.key === "Escape") event.target.blur();
    if (typing && event.key === "Enter" && (event.ctrlKey || event.metaKey)) event.target.form?.querySelector("button.primary")?.click();
    // A key that is held down must not label one result after another.
    if (typing || event.repeat || event.ctrlKey || event.metaKey || event.altKey || dialog?.open) return;
    const control = [...document.querySelectorAll("[data-key]")].find((one) => one.dataset.key === event.key.toLowerCase());
    if (!control) return;
    event.preventDefault();
    if (control.matches("textarea")) control.focus();
    else control.click();
  });
})();
