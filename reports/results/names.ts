// A report may show other names than those of the results. Whatever a name means is read from the one that was measured.

export interface Renamed {
  /** Its name in the stored results, where a report shows another. */
  readonly measuredAs?: string;
}

export function measuredName(named: Renamed & ({ readonly name: string } | { readonly strategy: string })): string {
  return named.measuredAs ?? ("name" in named ? named.name : named.strategy);
}
