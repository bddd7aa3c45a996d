// Mends what Swagger UI draws that a screen reader cannot use: links inside buttons, and menus with no name.
const root = document.getElementById("swagger-ui");
new MutationObserver(() => {
  for (const link of root.querySelectorAll("button a[href]")) link.removeAttribute("href");
  for (const menu of root.querySelectorAll("select:not([aria-label])")) {
    menu.ariaLabel = menu.closest("[data-param-name]")?.dataset.paramName ?? "Example";
  }
}).observe(root, { childList: true, subtree: true });
