export class BadIndexError extends RangeError {
  override readonly name = "BadIndexError";

  constructor(index: number, count: number, size: number) {
    super(`${count === 1 ? `index ${index}` : `${count} places from ${index}`} in a container of ${size}`);
  }
}

export class EmptyContainerError extends RangeError {
  override readonly name = "EmptyContainerError";

  constructor() {
    super("the container is empty");
  }
}

export class NullElementError extends TypeError {
  override readonly name = "NullElementError";

  constructor() {
    super("this container takes no empty elements: make it with { nullable: true }");
  }
}

export class ArchiveError extends Error {
  override readonly name = "ArchiveError";
}
