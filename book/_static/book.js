// What every page does beyond the theme: dark mode, printing, sound, the keyboard and phones.
{
  const root = document.documentElement;

  root.classList.toggle("lsa-designer-page", /\/designer(\.html)?$/.test(location.pathname));

  // The theme's own script comes late, so without this a dark page would first flash white.
  const prefersDark = matchMedia("(prefers-color-scheme: dark)");
  const chosenTheme = () => {
    if (root.dataset.mode !== "auto") return root.dataset.mode;
    return prefersDark.matches ? "dark" : "light";
  };
  root.dataset.theme = chosenTheme();

  // An old anchor leads on to the page that has its section now.
  const followMove = () => {
    const link = document.getElementById(location.hash.slice(1))?.closest(".lsa-moved");
    if (link) location.replace(link.querySelector("a").href);
  };
  addEventListener("DOMContentLoaded", followMove);
  addEventListener("hashchange", followMove);

  // Print dark on light, with answers and algebra unfolded.
  const unfolded = [];
  const startPrinting = () => {
    root.dataset.theme = "light";
    for (const fold of document.querySelectorAll(
      "article details:not([open], .hide, .lsa-numbers)",
    )) {
      unfolded.push(fold);
      fold.open = true;
    }
  };
  const stopPrinting = () => {
    root.dataset.theme = chosenTheme();
    for (const fold of unfolded.splice(0)) fold.open = false;
  };
  addEventListener("beforeprint", startPrinting);
  addEventListener("afterprint", stopPrinting);
  matchMedia("print").addEventListener("change", ({ matches }) =>
    (matches ? startPrinting : stopPrinting)(),
  );

  // One clip plays at a time. The event does not bubble, so it is caught on its way down.
  const pauseOthers = ({ target }) => {
    if (target.paused) return; // the event comes late, and another clip has taken over since
    for (const clip of document.querySelectorAll("article audio"))
      if (clip !== target) clip.pause();
  };
  document.addEventListener("play", pauseOthers, true);

  // The theme and Sphinx give some things no name, a misleading one, or an obsolete role.
  document.addEventListener("readystatechange", () => {
    const all = (selector) => document.querySelectorAll(selector);
    for (const icon of all("i.theme-switch")) icon.removeAttribute("title");
    for (const fold of all("details.hide > summary")) fold.removeAttribute("aria-label");
    for (const entry of all('[role="doc-biblioentry"]')) entry.setAttribute("role", "listitem");
    for (const fold of all(".bd-sidenav summary")) {
      const chapter = fold.closest("li").querySelector("a").textContent;
      fold.setAttribute("aria-label", `Pages under ${chapter}`);
    }
  });

  // The theme drops the focus from its buttons, to hide their tooltips. A keyboard must keep it.
  addEventListener("DOMContentLoaded", () => {
    for (const button of document.querySelectorAll(".bd-header-article button")) {
      const drop = button.blur.bind(button);
      button.blur = () => button.matches(":focus-visible") || drop();
    }
  });

  // On a phone the sidebars are drawers, which would stay over the section that was chosen.
  document.addEventListener("click", ({ target }) => {
    if (target.closest("a")) target.closest("dialog")?.close();
  });
}
