import type { Allocator } from "./allocator.js";
import sizeClasses from "./size-classes.js";
import tlsf from "./tlsf.js";

/** The first is the default. */
export const allocators: readonly Allocator[] = [sizeClasses, tlsf];
