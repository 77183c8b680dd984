"use strict";

// The pixels that a zoom shows, and the size at which it shows each.
const ZOOM = { columns: 48, rows: 20, cell: 10 };

function element(name, properties, ...children) {
  const made = Object.assign(document.createElement(name), properties);
  made.append(...children);
  return made;
}

function pixelsOf(image) {
  const context = element("canvas", { width: image.naturalWidth, height: image.naturalHeight }).getContext("2d");
  context.drawImage(image, 0, 0);
  return context.getImageData(0, 0, image.naturalWidth, image.naturalHeight);
}

function colorAt(pixels, x, y) {
  const start = 4 * (y * pixels.width + x);
  return x < pixels.width && y < pixels.height ? [...pixels.data.slice(start, start + 4)] : [];
}

// The first pixel that the difference marks, or else the middle.
function firstChange(pixels) {
  for (let at = 0; at < pixels.data.length; at += 4) {
    if (pixels.data[at] === 255 && pixels.data[at + 1] === 0) {
      return [(at / 4) % pixels.width, Math.floor(at / 4 / pixels.width)];
    }
  }
  return [pixels.width >> 1, pixels.height >> 1];
}

function addZoom(shot, images) {
  const { columns, rows, cell } = ZOOM;
  const lenses = images.map((image) => ({
    image,
    pixels: pixelsOf(image),
    canvas: element("canvas", { className: "zoom", width: columns * cell, height: rows * cell }),
    caption: element("figcaption", {}),
  }));
  const show = (x, y) => {
    for (const { image, pixels, canvas, caption } of lenses) {
      const context = canvas.getContext("2d");
      context.reset();
      context.imageSmoothingEnabled = false;
      context.drawImage(image, (columns / 2 - x) * cell, (rows / 2 - y) * cell, pixels.width * cell, pixels.height * cell);
      context.strokeStyle = "#0ff";
      context.strokeRect((columns / 2) * cell - 0.5, (rows / 2) * cell - 0.5, cell + 1, cell + 1);
      caption.textContent = image.matches(".difference") ? `x ${x}, y ${y}` : `RGBA ${colorAt(pixels, x, y).join(" ")}`;
    }
  };
  for (const image of images) {
    image.addEventListener("pointermove", (event) => {
      const box = image.getBoundingClientRect();
      const scale = image.naturalWidth / box.width;
      show(Math.floor((event.clientX - box.left) * scale), Math.floor((event.clientY - box.top) * scale));
    });
  }
  const figures = lenses.map(({ canvas, caption }) => element("figure", {}, canvas, caption));
  shot.querySelector(".pictures").after(element("div", { className: "tools" }, ...figures));
  const last = lenses.at(-1);
  show(...(last.image.matches(".difference") ? firstChange(last.pixels) : [last.pixels.width >> 1, last.pixels.height >> 1]));
}

function addSlider(shot, expected, actual) {
  const width = Math.max(expected.naturalWidth, actual.naturalWidth);
  const height = Math.max(expected.naturalHeight, actual.naturalHeight);
  const canvas = element("canvas", { width, height });
  const range = element("input", { type: "range", max: width, value: width >> 1, ariaLabel: "Expected or actual" });
  const show = () => {
    const context = canvas.getContext("2d");
    const split = range.valueAsNumber;
    context.reset();
    context.drawImage(actual, 0, 0);
    context.clearRect(0, 0, split, height);
    context.drawImage(expected, 0, 0, split, height, 0, 0, split, height);
    context.fillStyle = "#0ff";
    context.fillRect(split, 0, 1, height);
  };
  range.addEventListener("input", show);
  canvas.addEventListener("pointermove", (event) => {
    range.value = (event.offsetX * width) / canvas.clientWidth;
    show();
  });
  const caption = element("figcaption", {}, "Expected on the left of the line, actual on the right");
  shot.querySelector(".path").before(element("figure", { className: "slider" }, caption, canvas, range));
  show();
}

// Tools hold each picture's pixels, so they are made only for the shots that are looked at.
function equip(shot) {
  const images = [...shot.querySelectorAll("img")];
  if (images.length === 0 || shot.querySelector(".tools")) return;
  addZoom(shot, images);
  if (images.length > 1) addSlider(shot, images[0], images[1]);
}

addEventListener("load", () => {
  const changed = [...document.querySelectorAll(".shot:has(.difference)")];
  const observer = new IntersectionObserver(
    (entries) => entries.filter((entry) => entry.isIntersecting).forEach((entry) => equip(entry.target)),
    { rootMargin: "100%" },
  );
  changed.slice(0, 1).forEach(equip);
  changed.forEach((shot) => observer.observe(shot));
  for (const shot of document.querySelectorAll(".shot")) {
    shot.querySelector(".pictures").addEventListener("pointerover", () => equip(shot));
  }
});

document.getElementById("filter").addEventListener("input", (event) => {
  const wanted = event.target.value.toLowerCase();
  for (const run of document.querySelectorAll(".run")) {
    run.hidden = !run.querySelector(".title").textContent.toLowerCase().includes(wanted);
  }
});
