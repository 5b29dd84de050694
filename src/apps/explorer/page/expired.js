// A bookmark holds the token of a run that has ended. If this browser has been given a later one, its view is taken
// there. Only pages from this very port can read what is stored.
const root = localStorage.getItem('plunge-root');
if (root && root !== location.pathname && location.hash) location.replace(root + location.hash);
