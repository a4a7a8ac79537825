// A folder's page works without this. It adds the filter, and keeps posters that were scrolled past
// from delaying those in view.

const FILTER_FROM_ENTRIES = 12;

const entries = [...document.querySelectorAll('main li')];
const filter = document.getElementById('filter');
const summary = document.getElementById('summary');
const whole = summary.textContent;
const plain = (text) => text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
const names = entries.map((entry) => plain(entry.querySelector('.name').textContent));

filter.hidden = entries.length < FILTER_FROM_ENTRIES;
filter.oninput = () => {
  const words = plain(filter.value).split(/\s+/).filter(Boolean);
  entries.forEach((entry, at) => { entry.hidden = !words.every((word) => names[at].includes(word)); });
  summary.textContent = words.length ? `${entries.filter((entry) => !entry.hidden).length} of ${entries.length}` : whole;
};

const sources = new Map();
const nearby = new IntersectionObserver((changes) => {
  for (const { target: poster, isIntersecting } of changes) {
    if (isIntersecting && !poster.hasAttribute('src')) poster.src = sources.get(poster);
    // Taking its source away ends the request, and with it the proxy's work.
    if (!isIntersecting && !poster.complete) poster.removeAttribute('src');
  }
}, { rootMargin: '50%' });

for (const poster of document.images) {
  sources.set(poster, poster.src);
  poster.onerror = () => { poster.hidden = poster.hasAttribute('src'); };
  poster.hidden = poster.complete && poster.currentSrc !== '' && poster.naturalWidth === 0;
  nearby.observe(poster);
}
