myrmex_layer(formats
  SOURCES columns.cpp competition.cpp csp.cpp dimacs.cpp dimacs_writer.cpp encoding.cpp formats.cpp
          json_model.cpp json_model_writer.cpp json_text.cpp lp.cpp mps.cpp mps_writer.cpp opb.cpp
          or_library.cpp output_file.cpp solution.cpp source.cpp tokenizer.cpp wcsp.cpp
          wcsp_writer.cpp xcsp3/constraints.cpp xcsp3/expression.cpp xcsp3/poster.cpp
          xcsp3/reader.cpp xcsp3/symbols.cpp xcsp3/writer.cpp
  USES model
  PUBLIC nlohmann_json::nlohmann_json
  PRIVATE myrmex_archive pugixml::pugixml)
