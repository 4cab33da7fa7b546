// A short solver to certify, which speaks the flat text form: a search over labels, soonest first.
//
//   g++ -O2 -o solver examples/solver.cpp
//   ddt fuzz --methods search --external-text mine=./solver
#include <algorithm>
#include <cstdlib>
#include <ctime>
#include <fstream>
#include <iostream>
#include <queue>
#include <string>
#include <vector>
using namespace std;

const double NEVER = 1e300;
struct Move { int agent, to; double time; };
struct Label { double time; int vertex, carrier, parent; vector<bool> used; };
vector<vector<Move>> moves;  // from each vertex
vector<Label> labels;

vector<double> times_from(int start, int agent) {
    vector<double> times(moves.size(), NEVER);
    times[start] = 0;
    for (vector<int> changed{start}; !changed.empty();) {
        int u = changed.back();
        changed.pop_back();
        for (Move move : moves[u])
            if (move.agent == agent && times[u] + move.time < times[move.to]) {
                times[move.to] = times[u] + move.time;
                changed.push_back(move.to);
            }
    }
    return times;
}

// An earlier label beats a later one if it has used no other agents, and can go on with the same carrier.
bool beats(const Label& earlier, const Label& later) {
    for (int agent = 0; agent < (int)later.used.size(); agent++) {
        if (!earlier.used[agent]) continue;
        if (!later.used[agent] || (agent == later.carrier && agent != earlier.carrier)) return false;
    }
    return true;
}

void print_legs(const Label& label) {
    if (label.parent < 0) return;
    const Label& before = labels[label.parent];
    print_legs(before);
    if (before.carrier != label.carrier) cout << "\nleg " << label.carrier << " " << before.vertex;
    cout << " " << label.vertex;
}

int main(int argc, char** argv) {
    ifstream in(argv[argc - 1]);
    string format;
    int vertices, agents, source, target;
    in >> format >> vertices >> agents >> source >> target;
    moves.resize(vertices);
    vector<vector<double>> ready;
    for (int agent = 0; agent < agents; agent++) {
        double speed, length;
        int start, edges, u, v;
        for (in >> speed >> start >> edges; edges--;) {
            in >> u >> v >> length;
            moves[u].push_back({agent, v, length / speed});
            moves[v].push_back({agent, u, length / speed});
        }
        ready.push_back(start < 0 ? vector<double>(vertices, 0) : times_from(start, agent));
    }

    double seconds = getenv("DDT_TIME_LIMIT") ? atof(getenv("DDT_TIME_LIMIT")) : NEVER;
    vector<vector<int>> settled(vertices);
    priority_queue<pair<double, int>, vector<pair<double, int>>, greater<>> queue;
    labels.push_back({0, source, -1, -1, vector<bool>(agents)});
    for (queue.push({0, 0}); !queue.empty();) {
        if (clock() > seconds * CLOCKS_PER_SEC) {
            cout << "unknown\n";
            return 0;
        }
        int index = queue.top().second;
        queue.pop();
        Label label = labels[index];
        vector<int>& rivals = settled[label.vertex];
        if (any_of(rivals.begin(), rivals.end(), [&](int rival) { return beats(labels[rival], label); })) continue;
        rivals.push_back(index);
        if (label.vertex == target) {
            cout << "optimal";
            print_legs(label);
            cout << "\n";
            return 0;
        }
        for (Move move : moves[label.vertex]) {
            if (label.used[move.agent] && move.agent != label.carrier) continue;
            double leaves = max(label.time, ready[move.agent][label.vertex]);
            labels.push_back({leaves + move.time, move.to, move.agent, index, label.used});
            labels.back().used[move.agent] = true;
            queue.push({labels.back().time, labels.size() - 1});
        }
    }
    cout << "infeasible\n";
}
