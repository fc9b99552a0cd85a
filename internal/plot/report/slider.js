const wipe = document.getElementById("wipe");
const slider = document.getElementById("slider");
const show = () => wipe.style.setProperty("--split", slider.value + "%");
const follow = (event) => {
  if (event.buttons === 1) {
    const frame = wipe.getBoundingClientRect();
    slider.value = (100 * (event.clientX - frame.left)) / frame.width;
    show();
  }
};
slider.addEventListener("input", show);
wipe.addEventListener("pointerdown", follow);
wipe.addEventListener("pointermove", follow);
show();
