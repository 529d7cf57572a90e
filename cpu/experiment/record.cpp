#include "experiment/record.hpp"

#include <fmt/compile.h>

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
  bool boolean(bool /*value*/) override { return true; }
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
    const std::string_view key = name;
    field_ = key == "run"         ? Field::run
             : key == "status"    ? Field::status
             : key == "error"     ? Field::error
             : key == "objective" ? Field::objective
             : key == "steps"     ? Field::steps
             : key == "seconds"   ? Field::seconds
             : key == "trace"     ? Field::trace
             : key == "sense"     ? Field::sense
                                  : Field::other;
    return true;
  }

  bool string(std::string& value) override {
    if (field_ == Field::run) {
      has_id_ = read_id(value);
    } else if (field_ == Field::sense) {
      record_.outcome.maximises = value == "max";
    } else if (field_ == Field::error) {
      record_.outcome.failed = true;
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
  enum class Field { other, run, status, error, objective, steps, seconds, trace, sense };

  bool number(double value) {
    if (field_ == Field::objective) {
      record_.outcome.objective = value;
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
  double next_due = 0;
  for (size_t index = 0; index < trace.size(); ++index) {
    const auto& [seconds, objective] = trace[index];
    if (index == 0 || index + 1 == trace.size() || trace[index + 1].seconds >= next_due) {
      text +=
          fmt::format("{}[{:.6f}, {}]", index == 0 ? "" : ", ", seconds, json_number(objective));
      next_due = 1.25 * trace[std::min(index + 1, trace.size() - 1)].seconds;
    }
  }
  return "[" + text + "]";
}

}  // namespace

RecordWriter::RecordWriter(const Experiment& experiment, size_t cell)
    : experiment_(experiment), cell_(cell), key_(experiment.cell_key(cell)) {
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

Record RecordWriter::append(uint64_t run, const Result& result, const std::string& error,
                            std::string& lines) const {
  Record record{key_, run / experiment_.repeats, run % experiment_.repeats};
  record.outcome = {result.status, !error.empty(), std::nullopt, result.steps,
                    std::round(result.seconds * 1e7) / 1e7};
  if (result.objective) {
    record.outcome.objective = to_double(*result.objective);
  }
  const bool generated = !experiment_.generator.empty();
  const auto out = std::back_inserter(lines);
  lines += fmt::format(
      FMT_COMPILE(R"({{"run": "{:016x}-{}-{}", {}"instance_seed": {}, "solver_seed": {}, )"
                  R"("status": "{}", "objective": {}, "steps": {}, "seconds": {})"),
      key_, record.instance, record.repeat, shared_fields_,
      generated ? fmt::to_string(experiment_.instance_seed(cell_, run)) : "null",
      experiment_.solver_seed(cell_, run), name_of(result.status), json_number(result.objective),
      result.steps, record.outcome.seconds);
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
  if (!error.empty()) {
    fmt::format_to(out, R"(, "error": {})", json_string(error));
  }
  lines += "}\n";
  return record;
}

std::optional<Record> parse_record(std::string_view line) {
  RecordScanner scanner;
  return Json::sax_parse(line, &scanner) ? scanner.record() : std::nullopt;
}

}  // namespace myrmex::core
