// Leads from a value to its place in the notice. Only the notice scrolls, so the value stays in view too.
function showPlace(field) {
  const notice = document.querySelector(".evidence .source");
  for (const mark of notice.querySelectorAll("mark")) {
    mark.classList.toggle("shown", mark.dataset.fields.split(" ").includes(field));
  }
  notice.scrollTop = document.getElementById(`source-${field}`).offsetTop - notice.clientHeight / 3;
  return notice;
}

document.addEventListener("click", (event) => {
  const link = event.target.closest("[data-place]");
  if (link) {
    event.preventDefault();
    showPlace(link.dataset.place).querySelector(".shown").scrollIntoView({ block: "nearest" });
  }
});

document.addEventListener("focusin", (event) => {
  const link = event.target.closest("[data-has-place]")?.querySelector("[data-place]");
  if (link) showPlace(link.dataset.place);
});
