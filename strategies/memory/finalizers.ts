/**
 * A `FinalizationRegistry` with what a container needs around it. Return `due` from the container's `finalizersDue`, and
 * call `settle` and `reset` from its own.
 */
export class Finalizers<Held> {
  /** The objects that are registered, and whose callback has not run. */
  due = 0;
  private registry: FinalizationRegistry<Held>;
  private thrown: { error: unknown } | undefined = undefined;

  constructor(private readonly finalize: (held: Held) => void) {
    this.registry = this.newRegistry();
  }

  /** @param token What `unregister` will be given, if it is ever to be called. */
  register(target: object, held: Held, token?: object): void {
    this.registry.register(target, held, token);
    this.due++;
  }

  unregister(token: object): void {
    if (this.registry.unregister(token)) this.due--;
  }

  /** Throws what a callback has thrown. In a real program nothing could catch that, and the process would end. */
  settle(): void {
    const { thrown } = this;
    if (!thrown) return;
    this.thrown = undefined;
    throw thrown.error;
  }

  /** No callback that is still due will run. */
  reset(): void {
    if (this.due > 0) this.registry = this.newRegistry();
    this.due = 0;
  }

  private newRegistry(): FinalizationRegistry<Held> {
    const registry = new FinalizationRegistry<Held>((held) => {
      if (registry !== this.registry) return;
      this.due--;
      try {
        this.finalize(held);
      } catch (error) {
        this.thrown ??= { error };
      }
    });
    return registry;
  }
}
