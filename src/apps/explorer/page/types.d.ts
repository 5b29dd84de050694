// What the page and the server say to each other. messages.cpp has the other side.

/** The centre and the radius are exact decimal text. */
interface View {
  re: string;
  im: string;
  radius: string;
  rotation: number;
  /** Both are left out if the stretch is 1. */
  stretch?: number;
  stretch_angle?: number;
}

/** One instant of a scene. `cycle` is the palette size; it and `dwell` are null where they are automatic. */
interface Moment {
  view: View;
  /** Whether a keyframe of it says `stretch: auto`, in place of the view's numbers. */
  autoStretch: boolean;
  /** Null for a hybrid. */
  power: number | null;
  julia: [string, string] | null;
  dwell: number | null;
  cycle: number | null;
  offset: number;
  /** The time whose look it has, and a digest of that look. Null if the look never changes. */
  look: { time: number; digest: string } | null;
}

/** What stands in for the automatic values. */
interface Tuning {
  dwell: number;
  cycle: number;
  /** The automatic palette's goals: pairs of a count and the length of a cycle there. */
  goals: number[][];
  shift: number;
}

/** All that a picture shows. */
interface ViewRequest {
  text: string;
  moment: Moment;
  tuning: Tuning | null;
}

interface SceneKeyframe {
  time: number;
  line: number;
  names: string[];
  moment: Moment;
  /** What it fades to, if it names a look or a palette. */
  colours: Colours | null;
  planned: { dwell: number; cycle: number } | null;
}

interface Stop {
  at: number;
  color: string;
}

/** `name` is that of a built-in look, and `palette` that of a palette. Each is empty if there is none. */
interface Colours {
  name: string;
  palette: string;
  swatch: string[];
  stops: Stop[];
}

/** A line that is written as opcodes has an empty type. Every line has its opcodes, and its degree as its power. */
interface HybridLine {
  type: string;
  power: number;
  opcodes: string;
}

interface Look extends Colours {
  digest: string;
  type: string;
  /** As the scene writes it. Empty if it has none. */
  hybrid: HybridLine[];
  density: boolean;
  flip: boolean;
  slope: number;
  angle: number;
  distance: number;
  layered: boolean;
  /** Whether the angle of the light matters. */
  lit: boolean;
}

interface Outline {
  width: number;
  height: number;
  fps: number;
  look: Look;
  keyframes: SceneKeyframe[];
  plot: { depths: number[]; speeds: number[] };
  /** Changes with the music. Null if there is none. */
  music: string | null;
  /** The tracks that `drive` names. */
  driven: string[];
  survey: string;
  surveyed: boolean;
  warnings: string[];
}

interface Rhythm {
  /** Strengths run from 0 to 1. */
  beats: { time: number; strength: number }[];
  /** How many seconds a keyframe may move to meet a beat. */
  reach: number;
  /** Peak levels up to 255, `rate` of them a second. */
  waveform: number[];
  rate: number;
  /** Why there are no beats. */
  lack: string | null;
}

/** A call of SceneEditor. */
interface Edit {
  kind: 'set' | 'section' | 'replace' | 'erase' | 'insert' | 'move';
  path: string[];
  key?: string;
  value?: string;
  fields?: string[][];
  index?: number;
}

interface Job {
  phase: 'idle' | 'running' | 'stopped' | 'failed' | 'finished';
  number: number;
  kind: string;
  output: string;
  fraction: number;
  text: string;
  note: string;
}

interface Status {
  stamp: string;
  surveys: string[];
  job: Job;
}

interface Opening {
  name: string;
  text: string;
  stamp: string;
  types: string[];
  /** Those of the types that a hybrid's line can have. */
  families: string[];
  palettes: { name: string; swatch: string[] }[];
  looks: { name: string; description: string }[];
  styles: string[];
  parameters: { name: string; least: number; most: number; help: string }[];
}

/** A film that was composed. `times` are those of its morphs and its end, or of other views that show it well. */
interface Composition {
  text: string;
  summary: string;
  warnings: string[];
  times: number[];
}

interface Replies {
  open: Opening;
  outline: Outline;
  moment: { moment: Moment; tuning: Tuning | null };
  tune: Tuning;
  minibrot: { period: number; view: View };
  unskew: { view: View };
  double: { period: number; view: View };
  compose: Composition;
  edit: { text: string };
  rhythm: Rhythm;
  snap: { text: string; moved: number; warnings: string[] };
  save: { stamp: string };
  status: Status;
  rest: Status;
  render: Status;
  still: Status;
  stop: Status;
}

/** A place in the picture, in radii from its middle. y points the way of the imaginary axis before any rotation. */
interface Spot {
  x: number;
  y: number;
}
