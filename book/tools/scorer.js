// How the site's search reads a query, ranks its results and quotes from them.
/* global Search */
{
  const LISTINGS = ["api", "api-chapters", "parameters", "notation", "equations"];
  const FIRST = 1000;
  // Words that many pages use, and the page that a reader who asks for them wants.
  const HOMES = [
    [/^fig\. [1-5]$/, "reproduction"],
    [/^(optimi[sz](e|ation)|genetic algorithm|ga|algorithm 1|crossover|mutation)$/, "algorithm"],
    [/^(white noise gain|wng|directivity factor|df)$/, "metrics"],
  ];
  let asked = "";

  // "(14)" and "Eq. 14" are other ways to ask for the entry that extension.py gives an equation.
  const { query } = Search;
  Search.query = (words) => {
    const spelled = words.trim().replace(/^(?:eq[a-z]*\.?\s*)?\(?(\d\d?)\)?$/i, "equation $1");
    asked = spelled.toLowerCase().replace(/^fig(?:ure)?\.?\s*(\d)$/, "fig. $1");
    // The book spells "optimise" with an s, and the paper with a z.
    query(/^fig\. \d$/.test(asked) ? asked : spelled.replace(/\b(optimi)z(?=ation\b)/i, "$1s"));
  };

  // Whether the query is a page's title, an equation's number, or a name that only code can have.
  const isAskedFor = (title, anchor) => {
    if (anchor.startsWith("#equation-")) return anchor === `#${asked.replace(" ", "-")}`;
    if (anchor.startsWith("#lsa.")) {
      return /[._]/.test(asked) && `.${title.toLowerCase()}`.endsWith(`.${asked}`);
    }
    return title.toLowerCase() === asked;
  };

  // The weights are Sphinx's own, and `score` is ours.
  window.Scorer = {
    objNameMatch: 11,
    objPartialMatch: 6,
    objPrio: { 0: 15, 1: 5, 2: -5 },
    objPrioDefault: 0,
    title: 15,
    partialTitle: 7,
    term: 5,
    partialTerm: 2,

    score([page, title, anchor, , score]) {
      if (isAskedFor(title, anchor)) return FIRST + score;
      if (HOMES.some(([words, home]) => home === page && words.test(asked))) {
        return FIRST + score + (title.toLowerCase().includes(asked) ? FIRST : 0);
      }
      if (anchor.startsWith("#equation-")) return 0;
      // Pages that only list names go after the chapters that explain them.
      return LISTINGS.includes(page) ? score / 100 : score;
    },
  };

  // An excerpt is plain text. So it keeps a formula that is one symbol, and leaves out any other.
  Search.htmlToText = (html, anchor) => {
    const page = new DOMParser().parseFromString(html, "text/html");
    const section = page.getElementById(anchor.slice(1))?.closest("section");
    const part = section ?? page.querySelector("article");
    const hidden = ".headerlink, script, style, summary, .lsa-moved, .cell_input, details.hide";
    for (const extra of part.querySelectorAll(hidden)) extra.remove();
    for (const formula of part.querySelectorAll(".math")) {
      formula.textContent = formula.textContent.match(/^\\\((\w+)\\\)$/)?.[1] ?? "…";
    }
    return part.textContent;
  };
}
