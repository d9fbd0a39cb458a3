// Runs between require.js and the widget manager, and points both at the book's own copies.
{
  const vendor = new URL("vendor/", document.currentScript.src).href;
  require.config({
    waitSeconds: 0,
    paths: {
      anywidget: `${vendor}anywidget/index`,
      // The manager looks for its icon font beside each of these.
      "@jupyter-widgets": `${vendor}widgets`,
      "@jupyter-widgets/html-manager/dist": `${vendor}widgets`,
    },
  });
  // ipywidgets typesets its labels through MathJax 2's queue, which MathJax 3 does not have.
  // Our labels hold no mathematics, so the queue can do nothing.
  document.addEventListener("DOMContentLoaded", () => {
    if (window.MathJax) window.MathJax.Hub = { Queue() {} };
  });
}
