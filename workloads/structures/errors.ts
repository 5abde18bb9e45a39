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

export class InvalidationError extends Error {
  override readonly name = "InvalidationError";

  constructor() {
    super(
      "a container gained, lost or reordered elements inside its own forEach or other callback: " +
        "use eraseIf, or collect the changes and make them afterwards",
    );
  }
}

export class BadKeyError extends RangeError {
  override readonly name = "BadKeyError";

  constructor(key: number) {
    super(`a key must be a signed 32-bit integer, and ${key} is not: for an unsigned one, give key | 0`);
  }
}
