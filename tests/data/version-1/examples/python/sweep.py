import myrmex
import pandas

model = myrmex.Model.generate("model-rb", n=35, planted=True)
print(myrmex.solve(model, time_limit=10).status)

family = {"generator": "k-sat", "n": 50, "ratio": [3.8, 4.2, 4.6, 5.0], "count": 200}
sweep = myrmex.run({"instances": family}, "k-sat")
print(pandas.DataFrame(sweep.summary())[["ratio", "p_satisfiable"]])
