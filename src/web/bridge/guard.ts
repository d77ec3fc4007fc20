// Says why the page cannot start, where its own script would never get to. It is inline, and built for old browsers.

function refuse(why: string): void {
  const message = document.querySelector(".loading");
  if (!message || message.hasAttribute("role")) return;
  message.setAttribute("role", "alert");
  message.textContent = why;
}

// `dvh` came with Chrome 108. A bare `not` in a media query came with Safari 16.4, as did the policy for wasm.
const isRecent = "CSS" in window && CSS.supports("height", "1dvh") && matchMedia("not (monochrome: 99)").matches;
const isOldFirefox = Number(/Firefox\/(\d+)/.exec(navigator.userAgent)?.[1]) < 115;

if (!isRecent || isOldFirefox) {
  refuse("This browser is too old for GIA Workbench. It needs Chrome or Edge 108, Firefox 115, or Safari 16.4.");
} else if (!("WebAssembly" in window)) {
  refuse("GIA Workbench needs WebAssembly, which is turned off here. Lockdown Mode does that: exempt this site.");
} else if (location.protocol === "file:" && !document.getElementById("gia-wasm")) {
  refuse(
    "This page cannot load its other files from a disk. Open gia-workbench.html instead, which is the whole " +
      "workbench in one file, or put this folder on a web host.",
  );
}

addEventListener(
  "error",
  ({ target }) => {
    if (!(target instanceof HTMLScriptElement)) return;
    refuse(
      "GIA Workbench could not load its script. The host must serve every file of the site, and .js files as " +
        "text/javascript. If it cannot, use gia-workbench.html, which is the whole workbench in one file.",
    );
  },
  true,
);

export {};
