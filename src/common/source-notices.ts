/** Gathers notices about inputs. One that holds for many inputs is given once, with the first one's name. */
export class SourceNotices {
  readonly #sourcesByNotice = new Map<string, Set<string>>();

  add(source: string, notice: string): void {
    this.#sourcesByNotice.set(notice, (this.#sourcesByNotice.get(notice) ?? new Set<string>()).add(source));
  }

  list(): string[] {
    return [...this.#sourcesByNotice].map(([notice, sources]) => {
      const [first] = sources;
      return `${first}${sources.size > 1 ? ` and ${sources.size - 1} more` : ''}: ${notice}`;
    });
  }
}
