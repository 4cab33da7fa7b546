// The plan, as the other scripts use it.

const byId = (id) => document.getElementById(id);

/** The data that Python wrote, with agents in place of their numbers, and the lists that drawing needs. */
function readPlan() {
  const data = JSON.parse(byId("data").textContent);
  for (const agent of data.agents) agent.movements = [];
  for (const movement of data.movements) {
    movement.agent = data.agents[movement.agent];
    if (movement.kind !== "waiting") movement.agent.movements.push(movement); // it is the package that waits
  }
  const carries = data.movements.filter((movement) => movement.kind === "carrying");
  const carriers = data.agents.filter((agent) => agent.movements.length);
  const starts = carriers.filter((agent) => agent.start).map((agent) => ({ agent, ...agent.start }));
  const handovers = carries.slice(0, -1).map((carry) => carry.to);
  const end = data.movements.reduce((latest, movement) => Math.max(latest, movement.end), 0);
  return { ...data, carries, carriers, starts, handovers, end };
}

const plan = readPlan();
