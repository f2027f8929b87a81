// Keeps what rhawkes_ui/server/cookies.py notes, in the best place that this page is allowed to use.

/** @typedef {{ read(): Record<string, string>, write(name: string, text: string): void }} Store */
/** @typedef {[number, string, string, string]} Change a serial number, the cookie, the entry in it
 *   (or "" for the whole) and the value. */

const [PREFIX, XSRF, YEAR] = ["rhawkes-", "_streamlit_xsrf", 31536000];
const ORDINARY = "path=/; samesite=lax";
/** For a frame on another site. The browser shows such a cookie under that one site alone. */
const PARTITIONED = "path=/; samesite=none; secure; partitioned";

/** @param {number} bytes */
function random(bytes) {
  const values = crypto.getRandomValues(new Uint8Array(bytes));
  return Array.from(values, (each) => each.toString(16).padStart(2, "0")).join("");
}

/** @param {string} kind */
function keepsCookies(kind) {
  const probe = `probe-${random(4)}=1`;
  try {
    document.cookie = `${probe}; ${kind}`;
    const kept = document.cookie.includes(probe);
    document.cookie = `${probe}; ${kind}; max-age=0`;
    return kept;
  } catch {
    return false;
  }
}

/** @param {string} kind @returns {Store} */
function cookieStore(kind) {
  return {
    read: () => Object.fromEntries(document.cookie.split("; ").map((each) => each.split("="))),
    write: (name, text) => (document.cookie = `${name}=${text}; ${kind}; max-age=${YEAR}`),
  };
}

/** @returns {Store} */
function storeWithoutCookies() {
  /** @type {Record<string, string>} */
  let place = {};
  try {
    place = localStorage ?? place;
  } catch {
    // The browser keeps nothing for this page, so what is noted lasts until a reload.
  }
  return { read: () => ({ ...place }), write: (name, text) => (place[name] = text) };
}

const KIND = [ORDINARY, PARTITIONED].find(keepsCookies);
const STORE = KIND ? cookieStore(KIND) : storeWithoutCookies();

// Streamlit takes an upload only if a header repeats a secret cookie, and a frame on another site
// is refused the cookie that Streamlit sets. Any secret serves, and no other site can read this one.
if (KIND === PARTITIONED && !STORE.read()[XSRF]) {
  document.cookie = `${XSRF}=2|${random(4)}|${random(16)}|${Math.floor(Date.now() / 1000)}; ${KIND}`;
}

function stored() {
  const ours = Object.entries(STORE.read()).filter(([key, text]) => key.startsWith(PREFIX) && text);
  return Object.fromEntries(ours.map(([key, text]) => [key.slice(PREFIX.length), text]));
}

/**
 * Makes each change once, to the value as it is now, since another tab may have added to it.
 * @param {number} longest
 */
function makeChanges(longest) {
  const { dataset } = document.body;
  /** @type {[string, Change[]]} */
  const [session, changes] = JSON.parse(dataset.cookieChanges ?? '["", []]');
  if (session !== dataset.cookieSession) return;
  for (const [serial, name, entry, value] of changes) {
    if (serial <= Number(dataset.cookiesDone)) continue;
    const entries = (stored()[name] ?? "")
      .split("~")
      .filter((each) => each && !each.startsWith(`${entry}.`))
      .concat(value ? [`${entry}.${value}`] : []);
    while (entries.join("~").length > longest) entries.shift();
    STORE.write(PREFIX + name, entry ? entries.join("~") : value);
    dataset.cookiesDone = String(serial);
  }
}

/** No event tells of a change in a cookie, in every browser. */
const LOOK_MILLISECONDS = 300;
let [timer, lastNews] = [0, ""];

/** What the page lacks of the cookie that it watches, if it has not been told so already. */
function news() {
  const { cookieChanges, cookieSession, cookiesDone } = document.body.dataset;
  const [session, , name, believed] = JSON.parse(cookieChanges ?? "[]");
  if (!name || session !== cookieSession) return null;
  const [value, before] = [stored()[name] ?? "", lastNews];
  lastNews = JSON.stringify([session, value, believed]);
  if (value === believed || lastNews === before) return null;
  return { session, name, value, done: Number(cookiesDone), at: Date.now() };
}

/** @param {Record<string, string>} values */
const asText = (values) => JSON.stringify(Object.entries(values).sort());

/**
 * A session that assumed other values than those stored is corrected before it may change any.
 * @param {{
 *   data: { session: string, assumed: Record<string, string> | null, longest: number },
 *   setStateValue(name: string, value: object): void,
 * }} component
 */
export default function ({ data: { session, assumed, longest }, setStateValue }) {
  const { dataset } = document.body;
  if (dataset.cookieSession !== session) {
    const values = stored();
    if (assumed && (!KIND || asText(values) !== asText(assumed))) {
      setStateValue("found", { session, values, cookies: Boolean(KIND) });
    } else {
      [dataset.cookieSession, dataset.cookiesDone] = [session, "0"];
    }
  }
  const change = () => makeChanges(longest);
  change();
  addEventListener("cookie-changes", change);
  clearInterval(timer);
  const own = (timer = setInterval(() => {
    const found = news();
    if (found) setStateValue("news", found);
  }, LOOK_MILLISECONDS));
  return () => {
    clearInterval(own);
    removeEventListener("cookie-changes", change);
  };
}
