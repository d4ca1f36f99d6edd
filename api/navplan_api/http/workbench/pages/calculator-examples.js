// A case to start from in each calculator. Its keys are also the fields that the form shows first.

const SHIP = { type: "container", loa: 294, lpp: 283, beam: 32.2, draught: 12, block_coefficient: 0.66 };

export const EXAMPLES = {
  squat: { ...SHIP, speed_kn: 10, depth: 15 },
  depth: { ...SHIP, speed_kn: 10, bottom: "sand", wind_kn: 25, hs: 1.5 },
  width: {
    beam: 32.2, draught: 12, depth: 15, speed_kn: 10, lanes: 1, exposure: "outer", bottom: "sand", side_slope: 5,
    cross_wind_kn: 25, cross_current_kn: 0.8, along_current_kn: 1.2, hs: 1.5,
  },
  berthing: {
    displacement_t: 74_000, lpp: 283, beam: 32.2, draught: 12, depth: 14, structure: "open", approach: "side",
    velocity: 0.12, angle_deg: 6, contact: 0.25, abnormal_factor: 1.5,
  },
  fender: { energy_knm: 900, velocity: 0.12, angle_deg: 6, hull_pressure_kpa: 250, loa: 294, beam: 32.2, block_coefficient: 0.66 },
  mooring: { ...SHIP, depth: 14, wind_kn: 45, current_kn: 1.5, current_angle_deg: 10 },
  pontoon: { length: 10, beam: 4.5, height: 2, mass_t: 59.27, kg: 1, water: "fresh", wind_kn: 40, current_kn: 3, depth: 8, highest: 4 },
};
