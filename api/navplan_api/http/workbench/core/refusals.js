// The service gives its reasons in English, and in the study file's terms. The commonest are put here in the user's.

import { language, t } from "./words.js";

const REASONS = {
  missing: /^'\w+' is missing$/,
  sign: /^the sign of its depths is not stated/,
  no_crs: /^the file states no CRS$/,
  feet: /^its positions are in feet/,
  unknown_crs: /^'(?<name>.*)' is not a known CRS$/,
  not_metric: /^(?<name>.*) is not a projected CRS in metres$/,
  datum: /^its vertical datum is (?<own>.*), and the study's is (?<study>.*)$/,
  swapped: /^the coordinates (?<point>.*) look swapped$/,
  degrees: /^(?<point>.*) looks like degrees, but the CRS is in metres$/,
  not_degrees: /^(?<point>.*) is not a longitude and latitude$/,
  outside: /^(?<point>.*) lies outside the area of the CRS (?<name>.*)$/,
  off_survey: /^the route lies wholly off the survey/,
  repeated: /^waypoint (?<second>\d+) repeats waypoint (?<first>\d+)/,
  doubles_back: /^the route doubles back on itself at waypoint (?<number>\d+)$/,
  no_weather: /^it has no wind, current or waves$/,
  tide: /^the tide counted on, .* is above the highest level/,
  same_name: /^two are named '(?<name>.*)'$/,
  no_file: /^there is no file '(?<name>.*)'$/,
  beam: /^the beam, .* is not less than the length/,
  lpp: /^lpp, .* is greater than loa/,
  draught: /^the draught, .* is greater than the beam/,
  on_land: /is on land, or on ground that dries/,
};
// Their English says more than the phrase does.
const FULLER = ["off_survey", "missing", "no_file"];

export function reworded(found) {
  for (const [key, pattern] of Object.entries(REASONS)) {
    const match = pattern.exec(found);
    if (match && !(language === "en" && FULLER.includes(key))) return t(`refused_${key}`, match.groups);
  }
  return null;
}

/** The names of a file's lines, if it was refused as a route for having several. */
export const linesOffered = (found, remedy) =>
  /lines do not join into one$/.test(found) && /Use one of: (.*)\.$/.exec(remedy)?.[1].split(", ").filter(Boolean);
