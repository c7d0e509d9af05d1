/** A comparison of 100 members on each side, with the seconds of its rounds. */
export const entry = (name, rival, ours, theirs) => ({
  case: name,
  date: "2000-01-01",
  subject: { name: "holonom", members: 100, seconds: ours },
  rival: { name: rival, members: 100, seconds: theirs },
});
