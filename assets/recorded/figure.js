// A live figure in a file of its own.

import { lightFamilies } from "../live/family.js";
import { explainWords } from "../live/meanings.js";
import { offerPlayer } from "../live/player.js";
import { content, make, part } from "./elements.js";
import { offerThemes } from "./theme.js";
import { inflated, unpack } from "./unpack.js";
import { Viewer } from "./viewer.js";

async function open() {
  const { plotly, recording } = content();
  document.head.append(make("script", { text: new TextDecoder().decode(await inflated(plotly)) }));
  new Viewer(part("figure"), await unpack(recording), true);
}

part("figure").ariaLabel = document.title;
offerThemes();
lightFamilies();
offerPlayer();
explainWords();
open().catch((error) => {
  part("figure").textContent = "This browser cannot show the figure. Open it in a newer one.";
  throw error;
});
