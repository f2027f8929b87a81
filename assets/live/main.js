// Everything on a page that answers the hand without a rerun.

import { drawChartsOnce, shieldHalfBuiltCharts } from "./charts.js";
import { guardDoubleClicks } from "./clicks.js";
import { lightFamilies } from "./family.js";
import { followSliders } from "./follow.js";
import { listenForGestures } from "./gestures.js";
import { explainWords } from "./meanings.js";
import { closeMenuAfterChoice } from "./menu.js";
import { offerPlayer } from "./player.js";
import { timeTaps } from "./tapper.js";

const sheet = document.createElement("link");
Object.assign(sheet, { rel: "stylesheet", href: new URL("live.css", import.meta.url).href });
document.head.append(sheet);
shieldHalfBuiltCharts();
drawChartsOnce();
followSliders();
listenForGestures();
lightFamilies();
offerPlayer();
explainWords();
timeTaps();
guardDoubleClicks();
closeMenuAfterChoice();
