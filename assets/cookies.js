// Makes each change from rhawkes_ui/cookies.py once, to the cookie as it is now. Another tab may
// have added to it since this one connected.

/**
 * @param {string} session
 * @param {[number, string, string, string][]} changes a serial number, the cookie, the entry in it
 *   (or "" for the whole) and the value.
 * @param {number} longest
 */
(session, changes, longest) => {
  const { dataset } = document.body;
  const done = dataset.cookieSession === session ? Number(dataset.cookieChanges) : 0;
  for (const [serial, name, entry, value] of changes.filter(([each]) => each > done)) {
    const now = document.cookie.split("; ").find((each) => each.startsWith(`${name}=`));
    const entries = (now?.slice(name.length + 1) ?? "")
      .split("~")
      .filter((each) => each && !each.startsWith(`${entry}.`))
      .concat(value ? [`${entry}.${value}`] : []);
    while (entries.join("~").length > longest) entries.shift();
    const text = entry ? entries.join("~") : value;
    document.cookie = `${name}=${text}; path=/; max-age=31536000; samesite=lax`;
    [dataset.cookieSession, dataset.cookieChanges] = [session, String(serial)];
  }
}
