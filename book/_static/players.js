// The players of lsa.notebook.listen.
{
  // One clip plays at a time. The event does not bubble, so it is caught on its way down.
  const pauseOthers = ({ target }) => {
    for (const player of document.querySelectorAll("article audio"))
      if (player !== target) player.pause();
  };
  document.addEventListener("play", pauseOthers, true);

  const switchTo = (player, src) => {
    const { currentTime, paused, playbackRate } = player;
    Object.assign(player, { src, currentTime, playbackRate });
    if (paused) return;
    player.play().catch((error) => {
      if (error.name !== "AbortError") throw error; // the reader has switched again already
    });
  };

  // Several versions of a clip arrive as a player each. Keep one, and add a radio button for each.
  const addSwitch = (group, number) => {
    const player = group.querySelector("audio");
    group.querySelectorAll(".lsa-clip").forEach((clip, i) => {
      const { src } = clip.querySelector("audio");
      const [label, radio] = ["label", "input"].map((tag) => document.createElement(tag));
      Object.assign(radio, { type: "radio", name: `lsa-clips-${number}`, checked: i === 0 });
      radio.addEventListener("change", () => switchTo(player, src));
      label.append(radio, clip.textContent);
      clip.replaceWith(label);
    });
    const legend = group.querySelector("legend");
    player.setAttribute("aria-label", legend.textContent);
    player.loop = true;
    legend.after(player);
  };
  document.addEventListener("DOMContentLoaded", () =>
    document.querySelectorAll(".lsa-clips").forEach(addSwitch),
  );
}
