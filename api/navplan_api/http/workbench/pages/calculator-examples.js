// A case to start from in each calculator. Its keys are also the fields that the form shows first.

const SHIP = { type: "container", loa: 294, lpp: 283, beam: 32.2, draught: 12, block_coefficient: 0.66 };

export const EXAMPLES = {
  squat: { ...SHIP, speed_kn: 10, depth: 15 },
  depth: { ...SHIP, speed_kn: 10, bottom: "sand", wind_kn: 25, hs: 1.5 },
  width: {
    beam: 32.2, draught: 12, depth: 15, speed_kn: 10, lanes: 1, exposure: "outer", bottom: "sand", side_slope: 5,
    cross_wind_kn: 25, cross_current_kn: 0.8, along_current_kn: 1.2, hs: 1.5,
  },
};
