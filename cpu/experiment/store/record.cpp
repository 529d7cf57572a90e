#include "experiment/store/record.hpp"

#include <fmt/compile.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "support/text.hpp"

namespace myrmex::core {
namespace {

/// Picks the fields out of a line without building a tree, as a folder can hold millions.
class RecordScanner final : public nlohmann::json_sax<Json> {
 public:
  [[nodiscard]] std::optional<Record> record() const {
    return has_id_ && has_status_ ? std::optional(record_) : std::nullopt;
  }

  bool null() override { return true; }
  bool boolean(bool value) override {
    record_.outcome.lacked_resource |= field_ == Field::retry && value;
    return true;
  }
  bool binary(binary_t& /*value*/) override { return false; }
  bool number_integer(int64_t value) override { return number(static_cast<double>(value)); }
  bool number_unsigned(uint64_t value) override { return number(static_cast<double>(value)); }
  bool number_float(double value, const std::string& /*text*/) override { return number(value); }
  bool start_object(size_t /*size*/) override { return true; }
  bool end_object() override { return true; }
  bool start_array(size_t /*size*/) override { return true; }
  bool end_array() override { return true; }
  bool parse_error(size_t /*position*/, const std::string& /*token*/,
                   const Json::exception& /*error*/) override {
    return false;
  }

  bool key(std::string& name) override {
    constexpr std::pair<std::string_view, Field> kFields[] = {
        {"run", Field::run},
        {"status", Field::status},
        {"objective", Field::objective},
        {"steps", Field::steps},
        {"seconds", Field::seconds},
        {"steps_version", Field::steps_version},
        {"error", Field::error},
        {"retry", Field::retry},
        {"trace", Field::trace},
        {"sense", Field::sense}};
    const auto* const known = std::find_if(std::begin(kFields), std::end(kFields),
                                           [&](const auto& entry) { return entry.first == name; });
    field_ = known != std::end(kFields) ? known->second : Field::other;
    return true;
  }

  bool string(std::string& value) override {
    if (field_ == Field::run) {
      has_id_ = read_id(value);
    } else if (field_ == Field::sense) {
      record_.outcome.maximises = value == "max";
    } else if (field_ == Field::error) {
      record_.outcome.failed = true;
      // Lines from before the key "retry" say so only in their message.
      for (const char* lack : {"out of device memory", "bad_alloc", "the walkers need"}) {
        record_.outcome.lacked_resource |= value.find(lack) != std::string::npos;
      }
    } else if (field_ == Field::status) {
      for (const Status status :
           {Status::unknown, Status::satisfiable, Status::optimal, Status::unsatisfiable}) {
        if (value == name_of(status)) {
          record_.outcome.status = status;
          has_status_ = true;
        }
      }
    }
    return true;
  }

 private:
  enum class Field {
    other,
    run,
    status,
    error,
    objective,
    steps,
    seconds,
    trace,
    sense,
    retry,
    steps_version
  };

  bool number(double value) {
    if (field_ == Field::objective) {
      record_.outcome.objective = value;
    } else if (field_ == Field::steps_version) {
      record_.outcome.steps_version = static_cast<uint32_t>(std::clamp(value, 0.0, 1e9));
    } else if (field_ == Field::trace && trace_numbers_++ % 2 == 0) {
      record_.outcome.trace.push_back({value, 0});
    } else if (field_ == Field::trace) {
      record_.outcome.trace.back().objective = value;
    } else if (field_ == Field::steps || field_ == Field::seconds) {
      if (value < 0 || value >= 0x1p63) {
        return false;
      }
      if (field_ == Field::steps) {
        record_.outcome.steps = static_cast<uint64_t>(value);
      } else {
        record_.outcome.seconds = value;
      }
    }
    return true;
  }

  bool read_id(const std::string& id) {
    const char* cursor = id.data();
    const char* const end = cursor + id.size();
    const auto part = [&](uint64_t& value, int base, char terminator) {
      const auto [after, error] = std::from_chars(cursor, end, value, base);
      cursor = after + 1;
      return error == std::errc() && *after == terminator;
    };
    return part(record_.cell_key, 16, '-') && part(record_.instance, 10, '-') &&
           part(record_.repeat, 10, '\0');
  }

  Record record_;
  Field field_ = Field::other;
  size_t trace_numbers_ = 0;
  bool has_id_ = false;
  bool has_status_ = false;
};

/// Of improvements that come within a quarter of each other in time, only the last is kept.
std::string trace_text(const std::vector<Result::Milestone>& trace) {
  std::string text;
  constexpr double kSpacing = 1.25;  // A factor on the time, so that a long descent stays short.
  double next_due = 0;
  for (size_t index = 0; index < trace.size(); ++index) {
    const auto& [seconds, objective] = trace[index];
    if (index == 0 || index + 1 == trace.size() || trace[index + 1].seconds >= next_due) {
      text +=
          fmt::format("{}[{:.6f}, {}]", index == 0 ? "" : ", ", seconds, json_number(objective));
      next_due = kSpacing * trace[std::min(index + 1, trace.size() - 1)].seconds;
    }
  }
  return "[" + text + "]";
}

/// Tools that read JSON numbers as doubles keep 53 bits.
uint64_t exact_in_json(uint64_t key) { return key >> 11U; }

}  // namespace

RecordWriter::RecordWriter(const Experiment& experiment, size_t cell)
    : experiment_(experiment),
      key_(experiment.cell_key(cell)),
      point_hash_(stable_hash(experiment.point_of(cell).identity)),
      steps_version_(experiment.steps_version(cell)),
      opening_(fmt::format(R"({{"run": "{:016x}-)", key_)) {
  const auto add = [&](const std::string& name, const Setting& value) {
    const auto* text = std::get_if<std::string>(&value);
    shared_fields_ +=
        fmt::format(R"("{}": {}, )", name, text != nullptr ? json_string(*text) : to_text(value));
  };
  add("solver", experiment.variant_of(cell).label);
  if (!experiment.generator.empty()) {
    add("generator", experiment.generator);
  }
  for (const auto* list :
       {&experiment.point_of(cell).parameters, &experiment.variant_of(cell).parameters}) {
    for (const auto& [name, value] : *list) {
      add(name, value);
    }
  }
}

Ticket RecordWriter::seeds_of(uint64_t run) const {
  const uint64_t instance_seed =
      exact_in_json(derive_key(experiment_.seed, point_hash_, run / experiment_.repeats));
  return {instance_seed,
          exact_in_json(derive_key(instance_seed, repeat_hash_, run % experiment_.repeats))};
}

Record RecordWriter::append(uint64_t run, const Ticket& seeds, const Result& result,
                            const Failure& failure, std::string& lines) const {
  Record record{key_, run / experiment_.repeats, run % experiment_.repeats};
  record.outcome = {.status = result.status,
                    .failed = !failure.message.empty(),
                    .steps = result.steps,
                    .seconds = std::round(result.seconds * 1e7) / 1e7,
                    .lacked_resource = failure.is_lack_of_resource,
                    .steps_version = steps_version_};
  if (result.objective) {
    record.outcome.objective = to_double(*result.objective);
  }
  // This is most of what a run on a device costs the host, so it is written without temporaries.
  std::array<char, 256> text;
  const auto add = [&](const auto& format, const auto&... values) {
    lines.append(text.data(), fmt::format_to(text.data(), format, values...) - text.data());
  };
  lines += opening_;
  add(FMT_COMPILE(R"({}-{}", )"), record.instance, record.repeat);
  lines += shared_fields_;
  if (experiment_.generator.empty()) {
    lines += R"("instance_seed": null)";
  } else {
    add(FMT_COMPILE(R"("instance_seed": {})"), seeds.instance_seed);
  }
  add(FMT_COMPILE(R"(, "solver_seed": {}, "status": "{}", "objective": )"), seeds.solver_seed,
      name_of(result.status));
  result.objective ? lines += json_number(result.objective) : lines += "null";
  add(FMT_COMPILE(R"(, "steps": {}, "seconds": {})"), result.steps, record.outcome.seconds);
  if (steps_version_ > 1) {
    add(FMT_COMPILE(R"(, "steps_version": {})"), steps_version_);
  }
  const auto out = std::back_inserter(lines);
  if (result.bound) {
    fmt::format_to(out, R"(, "bound": {})", json_number(result.bound));
  }
  if (result.objective) {
    lines += fmt::format(R"(, "sense": "{}", "trace": {})", result.maximises ? "max" : "min",
                         trace_text(result.trace));
  }
  if (result.violations) {
    fmt::format_to(out, R"(, "violations": {})", *result.violations);
  }
  if (record.outcome.failed) {
    fmt::format_to(out, R"(, "error": {}{})", json_string(failure.message),
                   failure.is_lack_of_resource ? R"(, "retry": true)" : "");
  }
  lines += "}\n";
  return record;
}

std::optional<Record> parse_record(std::string_view line) {
  RecordScanner scanner;
  return Json::sax_parse(line, &scanner) ? scanner.record() : std::nullopt;
}

}  // namespace myrmex::core
