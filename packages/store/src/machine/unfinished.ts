/**
 * Thrown when a command has used up its step on ending what was overdue, before it has changed
 * anything itself. What it ended stays ended, and the command is applied again in a later step.
 */
export class Unfinished extends Error {}
