// Shows one recorded iteration at a time. Every number and picture was made when the site was built.
for (const walkthrough of document.querySelectorAll(".walkthrough")) {
  const runs = [...walkthrough.querySelectorAll(".run")];
  const { run, back, next, iteration, position } = walkthrough.querySelector("form").elements;

  const show = (wanted) => {
    const frames = runs[run.selectedIndex].querySelectorAll(".frame");
    const number = Math.min(Math.max(wanted, 1), frames.length);
    runs.forEach((each, index) => (each.hidden = index !== run.selectedIndex));
    frames.forEach((frame, index) => (frame.hidden = index !== number - 1));
    iteration.max = frames.length;
    iteration.value = number;
    position.value = `Iteration ${number} of ${frames.length}`;
    back.setAttribute("aria-disabled", number === 1);
    next.setAttribute("aria-disabled", number === frames.length);
  };
  const turn = (by) => show(iteration.valueAsNumber + by);

  run.addEventListener("change", () => show(1));
  iteration.addEventListener("input", () => turn(0));
  back.addEventListener("click", () => turn(-1));
  next.addEventListener("click", () => turn(1));
  addEventListener("keydown", (event) => {
    const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const modified = event.altKey || event.ctrlKey || event.metaKey || event.shiftKey;
    if (by && !modified && !event.target.matches("input[type=search]")) {
      event.preventDefault(); // or the slider and the list would take a step of their own
      turn(by);
    }
  });
  show(1);
}
