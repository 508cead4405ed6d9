// Who is where at any step. This follows physics/history.py, and a test holds the two together.
const ENTER = -1, WALK = -2, TURN_BACK = -3, SIT = -4;

// Spell out one passenger's packed events, each with their cell and seat afterwards.
function unpack(packed) {
  const events = [];
  let step = 0, cell = 0, seat = -1;
  for (let i = 0; i < packed.length; i += 2) {
    const code = packed[i + 1], before = { cell, seat };
    step += packed[i];
    if (code === WALK) cell += seat < 0 ? -1 : 1;
    else if (code === TURN_BACK) seat = -1;
    else if (code >= 0) seat = code;
    const lost = before.seat >= 0 && (code >= 0 || code === TURN_BACK) ? before.seat : -1;
    events.push({ step, code, cell, seat, from: before.cell, lost });
  }
  return events;
}

// A passenger at the end of a step: their latest event, and what they are doing.
function stateAt(events, step, abreast) {
  const latest = events.findLast((event) => event.step <= step);
  if (!latest) return { activity: "gate", cell: -1, seat: -1 };
  let activity = latest.code === WALK && latest.step === step ? "walking" : "waiting";
  if (latest.code === SIT) activity = "seated";
  else if (latest.seat < 0) activity = "turning back";
  else if (latest.cell === Math.floor(latest.seat / abreast) + 1) activity = "stowing";
  return { ...latest, activity };
}
