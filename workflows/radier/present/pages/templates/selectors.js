// Calls `show` whenever these selectors may have changed, and keeps their choices through Back and
// a reload. A browser's own restoring of forms tells no script, so it is turned off.
function follow(selectors, show) {
  const chosen = () => selectors.map((select) => [select.id, select.selectedOptions[0].text]);
  function remember() {
    try {
      history.replaceState({ ...history.state, ...Object.fromEntries(chosen()) }, "");
    } catch {
      // A page in a sandboxed frame has no history; it then starts afresh each time.
    }
  }
  for (const select of selectors) {
    select.setAttribute("autocomplete", "off");
    const earlier = [...select.options].find((option) => option.text === history.state?.[select.id]);
    if (earlier) earlier.selected = true;
    select.addEventListener("change", (event) => {
      show(event);
      remember();
    });
  }
  // These come after any restoring that a browser does nonetheless.
  addEventListener("pageshow", () => setTimeout(show));
  addEventListener("popstate", () => {
    setTimeout(show);
    setTimeout(remember); // a link within the page starts a new entry of the history
  });
  show();
}
