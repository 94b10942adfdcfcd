/** Orders names as a person would, with col2 before col10. */
export const byName = new Intl.Collator('en', {numeric: true}).compare;

/** @param {string} iri */
export function lastSegment(iri) {
  return iri.replace(/.*[/#:]/, '');
}
