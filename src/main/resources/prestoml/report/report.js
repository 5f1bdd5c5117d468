"use strict";

document.title = find("#title").textContent = data.title;
data.opening.forEach((paragraph) => add(find("#opening"), "p", paragraph));
if (data.model) drawModel();
drawFindings();
// A card's width is known only once all are shown.
window.onresize = () => document.querySelectorAll(".table > table, .pair > table").forEach(fit);
window.onresize();
document.body.dataset.drawn = "true";
