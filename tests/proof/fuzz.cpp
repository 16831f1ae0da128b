// Feeds the compiled checker damaged certificates. Built with sanitizers by test_compiled_checker.py.
//
//     fuzz ROUNDS SEED OPTIMUM DIGEST CERTIFICATE arcs|vertices < ARCS
//
// Prints how many it accepted and rejected, and fails if an accepted one proves anything false.
#include <fstream>
#include <iostream>
#include <random>
#include <sstream>

#include "proof/fast/checker.h"

using namespace checking;

void damage(std::string &text, std::mt19937 &random) {
    static const char *const PIECES[] = {"[",
                                         "]",
                                         ",",
                                         "\"",
                                         "-",
                                         "\n",
                                         " ",
                                         "[]",
                                         ",[]",
                                         ",0",
                                         "-1",
                                         "[[[[[[",
                                         "1e9",
                                         "2147483647",
                                         "4294967296",
                                         "4611686018427387903",
                                         "-4611686018427387904",
                                         "9223372036854775808",
                                         "99999999999999999999999",
                                         "[\"branch\",0]\n",
                                         "[\"bound\",1,[],[],[]]\n",
                                         "[\"bound\",1,[[]],[],[[0],[]]]\n",
                                         "[\"eliminate\",[0,0]]\n"};
    const std::size_t at = random() % text.size(), other = random() % text.size(), length = 1 + random() % 12;
    switch (random() % 8) {
        case 0:
            text[at] = char(random());
            break;
        case 1:
            text.erase(at, std::min(length, text.size() - 1));
            break;
        case 2:
            text.insert(at, text.substr(other, length * length));
            break;
        case 3:
            text.insert(at, PIECES[random() % std::size(PIECES)]);
            break;
        case 4:
            text.insert(text.rfind('\n', at) + 1, PIECES[random() % std::size(PIECES)]);
            break;
        default:
            if (auto first = text.find_first_of("0123456789", at); first != text.npos) {
                auto digits = text.find_first_not_of("0123456789", first) - first;
                text.replace(first, digits, random() % 4 ? std::to_string(random() % 12) : PIECES[10 + random() % 9]);
            }
    }
}

int main(int, char **arguments) {
    Indices tails, heads;
    int size = 0, accepted = 0;
    for (int u, v; std::cin >> u >> v; size = std::max({size, u + 1, v + 1})) tails.push_back(u), heads.push_back(v);
    std::stringstream original;
    original << std::ifstream(arguments[5]).rdbuf();
    std::mt19937 random(std::stoi(arguments[2]));
    const int rounds = std::stoi(arguments[1]), optimum = std::stoi(arguments[3]);
    for (int round = 0; round < rounds; ++round) {
        std::string text = original.str();
        for (int count = 1 + random() % 3; count--;) damage(text, random);
        Checker checker;
        checker.deletes_vertices = arguments[6] == std::string("vertices");
        checker.limit_work(3'000'000);
        checker.load(size, {tails.data(), tails.data() + tails.size()}, {heads.data(), heads.data() + heads.size()},
                     BREAK);
        try {
            std::istringstream lines(text);
            for (bool is_done = false; !is_done;) {
                std::string line;
                std::getline(lines, line);
                const std::vector<char> exact(line.begin(), line.end());  // so that reading past the end is caught
                is_done = checker.read({exact.data(), exact.size()}, arguments[4]);
            }
        } catch (const std::invalid_argument &) {
            continue;
        } catch (const std::overflow_error &) {
            continue;
        }
        if (checker.lower_bound() > optimum || checker.distance < optimum) return std::cerr << text, 1;
        ++accepted;
    }
    std::cout << accepted << " " << rounds - accepted << "\n";
}
