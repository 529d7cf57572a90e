myrmex_layer(formats
  SOURCES csp.cpp encoding.cpp formats.cpp json_text.cpp output_file.cpp solution.cpp source.cpp
          tokenizer.cpp wcsp.cpp
  USES model
  PUBLIC nlohmann_json::nlohmann_json
  PRIVATE LibArchive::LibArchive)
