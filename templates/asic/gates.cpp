// Simulates a netlist of truth tables, flip-flops and SRAMs for gbcd_hls/synth/asic/simulator.py. A net is a byte.
#include <cstdint>
#include <random>
#include <vector>

namespace {

struct Gate {
    uint64_t table;
    int32_t output, count, inputs[6];
};

struct Sram {
    int width, address_bits;
    std::vector<int32_t> nets;  // write, read, the two addresses, write_data and read_data
    std::vector<uint8_t> words, fetched;
};

class Circuit {
public:
    Circuit(uint8_t* values, long nets, const std::vector<Gate>& unordered, std::vector<Gate> flip_flops)
        : values(values), flip_flops(std::move(flip_flops)), next(this->flip_flops.size()) {
        std::vector<const Gate*> drivers(nets);
        for (const Gate& gate : unordered) drivers[gate.output] = &gate;
        for (long net = 0; net < nets; ++net) schedule(net, drivers);
    }

    void add_sram(int width, int address_bits, const int32_t* nets) {
        Sram sram{width, address_bits, {nets, nets + 2 * (1 + address_bits + width)}, {}, {}};
        for (long bit = 0; bit < long(width) << address_bits; ++bit) sram.words.push_back(chance() & 1);
        sram.fetched.assign(sram.words.begin(), sram.words.begin() + width);
        srams.push_back(std::move(sram));
    }

    void settle() {
        for (const Gate& gate : gates) values[gate.output] = evaluate(gate);
    }

    void clock() {
        for (size_t n = 0; n < flip_flops.size(); ++n) next[n] = evaluate(flip_flops[n]);
        for (Sram& sram : srams) access(sram);
        for (size_t n = 0; n < flip_flops.size(); ++n) values[flip_flops[n].output] = next[n];
        for (const Sram& sram : srams) {
            const int32_t* read_data = &sram.nets[sram.nets.size() - sram.width];
            for (int bit = 0; bit < sram.width; ++bit) values[read_data[bit]] = sram.fetched[bit];
        }
    }

private:
    // A gate comes after those that drive its inputs.
    void schedule(long net, std::vector<const Gate*>& drivers) {
        const Gate* gate = drivers[net];
        if (!gate) return;
        drivers[net] = nullptr;
        for (int n = 0; n < gate->count; ++n) schedule(gate->inputs[n], drivers);
        gates.push_back(*gate);
    }

    long word(const int32_t* nets, int count) const {
        long bits = 0;
        for (int n = 0; n < count; ++n) bits |= long(values[nets[n]]) << n;
        return bits;
    }

    // Spare inputs are net 0, which is 0. A fixed count of them spares most gates a mispredicted branch.
    uint8_t evaluate(const Gate& gate) const {
        return gate.table >> (gate.count <= 4 ? word(gate.inputs, 4) : word(gate.inputs, 6)) & 1;
    }

    void access(Sram& sram) {
        const int32_t *addresses = &sram.nets[2], *write_data = addresses + 2 * sram.address_bits;
        const bool writes = values[sram.nets[0]], reads = values[sram.nets[1]];
        uint8_t* written = &sram.words[word(addresses, sram.address_bits) * sram.width];
        const uint8_t* read = &sram.words[word(addresses + sram.address_bits, sram.address_bits) * sram.width];
        // A word that is read while it is written comes out as noise, as it may from a real SRAM.
        const bool collides = writes && written == read;
        for (int bit = 0; reads && bit < sram.width; ++bit) sram.fetched[bit] = collides ? chance() & 1 : read[bit];
        for (int bit = 0; writes && bit < sram.width; ++bit) written[bit] = values[write_data[bit]];
    }

    uint8_t* values;
    std::vector<Gate> gates, flip_flops;
    std::vector<uint8_t> next;
    std::vector<Sram> srams;
    std::mt19937 chance;
};

}  // namespace

extern "C" {

Circuit* gates_open(uint8_t* values, long nets, const Gate* gates, long gate_count, const Gate* flip_flops,
                    long count) {
    return new Circuit(values, nets, {gates, gates + gate_count}, {flip_flops, flip_flops + count});
}

void gates_add_sram(Circuit* circuit, int width, int address_bits, const int32_t* nets) {
    circuit->add_sram(width, address_bits, nets);
}

void gates_settle(Circuit* circuit) { circuit->settle(); }
void gates_clock(Circuit* circuit) { circuit->clock(); }
void gates_close(Circuit* circuit) { delete circuit; }
}
