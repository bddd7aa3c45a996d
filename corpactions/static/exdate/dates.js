// Puts a calendar beside each date field. The field stays text, so that a date can be typed in any usual form.
for (const field of document.querySelectorAll("input[data-day]")) {
  const calendar = Object.assign(document.createElement("input"), { type: "date", tabIndex: -1, ariaHidden: "true" });
  const button = Object.assign(document.createElement("button"), {
    type: "button",
    className: "material-symbols-outlined",
    textContent: "calendar_month",
    ariaLabel: "Pick from a calendar",
  });
  button.addEventListener("click", () => {
    calendar.value = /^\d{4}-\d\d-\d\d$/.test(field.value) ? field.value : "";
    calendar.showPicker();
  });
  calendar.addEventListener("change", () => {
    field.value = calendar.value;
    field.focus();
  });
  const box = Object.assign(document.createElement("div"), { className: "day" });
  field.replaceWith(box);
  box.append(field, calendar, button);
}
